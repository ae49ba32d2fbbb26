"""Sections that more than one kind of project has."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from portal.web.templatetags import figures
from portal.workflow.sections import Section

if TYPE_CHECKING:
    from qualification.proposals.models import Proposal

CONTACTS = ["contact_name", "contact_email", "contact_phone", "customer_status"]

CRITICAL_PATH = (
    Section("permits", "Permits", "III.13.1.1.2.2.2(a)", ["permits"]),
    Section("financing", "Financing", "III.13.1.1.2.2.2(b)", ["financing_amount", "financing_sources", "financing_on"]),
    Section(
        "construction",
        "Equipment and construction",
        "III.13.1.1.2.2.2",
        ["components", "construction_on", "commissioning_on"],
    ),
)


def offer(proposal: "Proposal", tariff: str) -> Iterator[Section]:
    # Any other import is always rationed, and clears for one period (III.13.1.3.5.4, III.13.1.3.5.8).
    elects = not proposal.is_import or proposal.uses_upgrade
    yield Section(
        "offer",
        "Offer and elections",
        tariff,
        ["wants_low_offer", *(["is_rationable", "rationing_mw", "later_periods"] if elects else [])],
        optional={"rationing_mw"},
        intro=f"The trigger price for this project is {figures.price(proposal.trigger_price)}/kW-month.",
    )
    if proposal.wants_low_offer:
        price = "offer_pairs" if proposal.is_import else "offer_floor"
        yield Section("offer-price", "Request for a lower price", tariff, [price], ["offer_costs"])
