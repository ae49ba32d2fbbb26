"""The sections of demand projects."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from portal.workflow.sections import Section
from qualification.proposals.kinds import LARGE_SITE_MW, PASSIVE_DEMAND
from qualification.proposals.sections.shared import CONTACTS, CRITICAL_PATH, offer
from qualification.schedules.places import Measure

if TYPE_CHECKING:
    from qualification.proposals.models import Proposal

FORM, PACKAGE = "III.13.1.4.1.1.1", "III.13.1.4.1.1.2"


def _has_large_site(proposal: "Proposal") -> bool:
    return (proposal.largest_site_mw or 0) >= LARGE_SITE_MW


def interest(proposal: "Proposal") -> Iterator[Section]:
    by_kind = ["first_in_service_on", "measure_life_ends_on"] if proposal.kind in PASSIVE_DEMAND else ["dispatch_zone"]
    about = ["measure", "description", "facility_types", "customer_classes", "retail_rules_allow"]
    yield Section("project", "The project", FORM, ["name", "load_zone", *about, *by_kind, "commercial_operation_on"])
    yield Section(
        "capacity",
        "Demand reduction",
        FORM,
        ["summer_mw", "winter_mw", "largest_site_mw", "estimates"],
        ["estimates"],
        intro="Give reductions at the customer's meter. The ISO adds the avoided losses.",
    )
    site = ["pnode", "address"] if _has_large_site(proposal) else []
    generates = proposal.measure in (Measure.DISTRIBUTED_GENERATION, Measure.MIXED)
    if questions := [*site, *(["interconnection_status"] if generates else [])]:
        yield Section("site", "The site", FORM, questions)
    yield Section("contacts", "Contacts and experience", FORM, [*CONTACTS, "credit_contact", "experience"])


def package(proposal: "Proposal") -> Iterator[Section]:
    yield Section("funding", "Funding", f"{PACKAGE}.1", ["funding"], ["credit_application"])
    if proposal.kind in PASSIVE_DEMAND:
        questions = ["precision_percent", "confidence_percent"]
        yield Section("verification", "Measurement and verification", f"{PACKAGE}.2", questions, ["verification_plan"])
    yield Section("customers", "Customers", f"{PACKAGE}.3", ["has_many_customers"])
    if proposal.has_many_customers:
        questions = ["customer_market", "market_size", "marketing_plan"]
        yield Section("acquisition", "Customer acquisition plan", f"{PACKAGE}.3", questions, ["marketing"])
    if _has_large_site(proposal):
        yield from CRITICAL_PATH
    else:
        yield Section(
            "delivery", "Delivery schedule", f"{PACKAGE}.5", ["first_target_percent", "second_target_percent"]
        )
    yield from offer(proposal, f"{PACKAGE}.8")
