"""The sections of generators and imports."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from portal.workflow.sections import Section
from qualification.proposals.kinds import ADDED, Kind
from qualification.proposals.sections.shared import CONTACTS, CRITICAL_PATH, offer

if TYPE_CHECKING:
    from qualification.proposals.models import Proposal

FORM = "III.13.1.1.2.1"
_PLANS = ["location_plan", "one_line_diagram"]


def interest(proposal: "Proposal") -> Iterator[Section]:
    yield from _import_interest(proposal) if proposal.is_import else _generator_interest(proposal)
    if proposal.needs_interconnection:
        questions = ["queue_position", "other_queue_positions", "interconnection_status", "interconnection_point"]
        # A small project on a distribution system has no place in the ISO's queue.
        is_queued = proposal.interconnection_status != proposal.InterconnectionStatus.NOT_SUBJECT
        yield Section("interconnection", "Interconnection", FORM, questions, optional=questions[is_queued:2])
    if proposal.builds:
        yield Section("site", "Site control", "III.13.1.1.2.2.1", ["site_control_until"], ["site_control"])
    yield Section("contacts", "Contacts", FORM, CONTACTS)


def _generator_interest(proposal: "Proposal") -> Iterator[Section]:
    place = ["name", "load_zone", "address", "asset_id", "commercial_operation_on", "was_capacity_resource"]
    yield Section("project", "The project", FORM, place, optional={"asset_id"})
    if proposal.kind == Kind.REESTABLISHED and proposal.changes_existing:
        questions = ["existing", "agreement_mw", "prior_mw", "derated_on"]
        yield Section("existing", "The existing resource", "III.13.1.1.1.4", questions, ["operating_history"])
    elif proposal.changes_existing:
        yield Section("existing", "The existing resource", FORM, ["existing", "agreement_mw"])
    intro = "Give only the MW that the project adds." if proposal.kind in ADDED else "Give the whole resource's MW."
    size = ["summer_mw", "winter_mw", "economic_minimum_mw", "technology", "equipment"]
    yield Section("capacity", "Capacity and equipment", FORM, size, _PLANS, intro=intro)


def _import_interest(proposal: "Proposal") -> Iterator[Section]:
    route = ["name", "interface", "backing", "control_area", "intervening_areas", "adds_transmission"]
    intro = "These answers decide what else you are asked."
    yield Section("import", "The import", "III.13.1.3.5.1", [*route, "summer_mw", "winter_mw"], intro=intro)
    if proposal.uses_upgrade:
        questions = ["upgrade_in_service", "upgrade_request_mw"]
        yield Section("upgrade", "The transmission upgrade", "III.13.1.3.5.1", questions, ["upgrade_contract"])
    if proposal.builds:
        plant = ["technology", "equipment"] if proposal.backing == proposal.Backing.NEW_RESOURCE else []
        yield Section("project", "What is to be built", FORM, ["address", "commercial_operation_on", *plant], _PLANS)


def package(proposal: "Proposal") -> Iterator[Section]:
    if proposal.is_import:
        yield _import_evidence(proposal)
    if proposal.builds:
        yield from CRITICAL_PATH
    if proposal.changes_existing:
        rules = ["regulations"] if proposal.kind == Kind.ENVIRONMENTAL else []
        questions = ["investment", *rules, "shedding_plan", "shedding_on"]
        yield Section("investment", "Investment", "III.13.1.1.2.2.5", questions, ["costs"], {"shedding_on"})
    if proposal.resource_type == Kind.INTERMITTENT:
        intro = "Wind speed, water flow or irradiance, from which the ISO can confirm the capacity that you claim."
        yield Section("site-data", "Site data", "III.13.1.1.2.2.6", documents=["site_data"], intro=intro)
    yield from offer(proposal, "III.13.1.1.2.2.3")


def _import_evidence(proposal: "Proposal") -> Section:
    questions = ["import_basis", "contract_mw", "contract_starts_on", "contract_ends_on"]
    documents = ["import_right"]
    if proposal.backing == proposal.Backing.EXISTING_RESOURCES:
        questions.append("delivery_plan")
    if proposal.backing == proposal.Backing.CONTROL_AREA:
        documents.append("area_projections")
    if proposal.intervening_areas:
        documents.append("curtailment")
    return Section("backing", "Backing", "III.13.1.3.5.1", questions, documents)
