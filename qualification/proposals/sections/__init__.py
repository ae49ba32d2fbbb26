"""What each kind of project is asked, given its answers so far."""

from dataclasses import replace
from typing import TYPE_CHECKING

from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Section
from qualification.proposals.sections import demand, supply

if TYPE_CHECKING:
    from qualification.proposals.models import Proposal

INTEREST, PACKAGE = "Show of Interest", "Qualification package"

_OPEN_IN = {
    INTEREST: ("draft", "interest_query", "package_query"),
    PACKAGE: ("draft", "interest_submitted", "interest_query", "interest_accepted", "package_query"),
}
EDITED_IN = _OPEN_IN[PACKAGE]

DOCUMENT_KINDS = {
    "location_plan": "Location plan",
    "one_line_diagram": "One-line diagram",
    "site_control": "Proof of site control",
    "operating_history": "Data that show it ran at least 2% above its de-rated level",
    "costs": "The project's costs",
    "site_data": "Measured summer and winter data from the site",
    "import_right": "Contract, or proof of control or of the Control Area's support",
    "upgrade_contract": "Contract with the Elective Transmission Upgrade",
    "area_projections": "The Control Area's load and capacity projections",
    "curtailment": "Proof of curtailment priority in each Control Area crossed",
    "estimates": "Support for the estimates",
    "credit_application": "ISO credit application",
    "verification_plan": "Measurement and Verification Plan",
    "marketing": "Support for the market's size and the marketing plan",
    "offer_costs": "Costs that justify the offer price",
    OTHER_DOCUMENT: "Something else",
}


def sections_of(proposal: "Proposal") -> list[Section]:
    source = demand if proposal.is_demand else supply
    stages = {INTEREST: source.interest(proposal), PACKAGE: source.package(proposal)}
    return [
        replace(section, stage=stage, is_locked=proposal.state not in _OPEN_IN[stage])
        for stage, sections in stages.items()
        for section in sections
    ]
