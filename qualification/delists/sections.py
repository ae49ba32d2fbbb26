"""What each kind of bid asks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from portal.vocabulary import ResourceType
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Section, questions_in
from qualification.delists.kinds import FOR_GOOD, TARIFF, Kind

if TYPE_CHECKING:
    from qualification.delists.models import Bid

DOCUMENT_KINDS = {
    "ratings": "Ratings at 90 and 100 degrees",
    "contract": "Contract to sell capacity outside New England",
    "costs": "Support for each cost and revenue",
    "cost_of_capital": "Support for the cost of capital",
    "capacity_prices": "Support for the forecast capacity prices",
    "performance": "Support for the expected performance payments",
    "risk": "Support for the risk premium",
    "opportunity": "Evidence of the opportunity costs",
    "affidavit": "A corporate officer's affidavit",
    OTHER_DOCUMENT: "Something else",
}

_TERMS: dict[str, list[str]] = {
    Kind.STATIC: ["pairs", "is_rationable", "leaves_energy_market"],
    Kind.AMBIENT: ["pairs", "is_rationable", "rating_at_100_mw"],
    Kind.EXPORT: ["pairs", "is_rationable", "interface"],
    Kind.ADMINISTRATIVE: ["quantity_mw", "interface", "contract_basis", "contract_ends_on"],
    Kind.PERMANENT: ["pairs"],
    Kind.RETIREMENT: ["pairs"],
}
_COSTS = ["going_forward_cost", "inframarginal_rent", "peak_energy_rent", "risk_premium", "capital_expenditure"]
_RECOVERY = ["age_years", "cost_of_capital_percent"]
_CASH_FLOWS = ["years", "discount_percent"]
_PERFORMANCE = ["scarcity_hours", "balancing_percent", "performance_percent", "opportunity_cost"]
_STATION = ["has_common_costs", "common_cost", "assets"]

QUESTIONS = questions_in(
    Section("", "", questions=names)
    for names in (*_TERMS.values(), ["new_project"], _COSTS, _RECOVERY, _CASH_FLOWS, _PERFORMANCE, _STATION)
)


def terms(bid: "Bid") -> Section:
    """Once they are submitted, only a move changes them, as that has a deadline."""
    is_import = bid.entry.type == ResourceType.IMPORT  # III.13.1.3.3.A(b)
    questions = [name for name in _TERMS[bid.kind] if not (is_import and name == "is_rationable")]
    documents = {Kind.AMBIENT: ["ratings"], Kind.ADMINISTRATIVE: ["contract"]}.get(Kind(bid.kind), [])
    return Section(
        "terms",
        "The bid",
        TARIFF[bid.kind],
        questions if bid.kind in FOR_GOOD else [*questions, "new_project"],
        documents,
        optional={"new_project"},
        intro="If the market monitor must review these prices, saving them adds its questions to your list.",
        is_locked=bid.submitted_at is not None,
    )


def _going_forward_costs(bid: "Bid") -> Section:
    questions = [name for name in _COSTS if name != "inframarginal_rent" or bid.leaves_energy_market]
    evidence = {"costs": True, "risk": bid.risk_premium, "cost_of_capital": bid.cost_of_capital_percent}
    return Section(
        "costs",
        "Going forward costs",
        "III.13.1.2.3.2.1.2.A",
        [*questions, *_RECOVERY],
        list(evidence),
        {"cost_of_capital_percent", *(kind for kind, needed in evidence.items() if not needed)},
        intro="Yearly figures for the capacity in the bid, from the latest full commitment period.",
    )


def sections_of(bid: "Bid") -> Iterator[Section]:
    yield terms(bid)
    if not bid.needs_review():
        return
    if bid.kind in FOR_GOOD:
        documents = ["costs", "capacity_prices", "cost_of_capital"]
        yield Section(
            "cash-flows",
            "Expected cash flows",
            "III.13.1.2.3.2.1.2.B",
            _CASH_FLOWS,
            documents,
            intro="Those of the whole resource, even if the bid is for part of it.",
        )
    else:
        yield _going_forward_costs(bid)
    yield Section(
        "performance",
        "Performance and opportunity costs",
        "III.13.1.2.3.2.1.3",
        _PERFORMANCE,
        ["performance", "opportunity"],
        () if bid.opportunity_cost else {"opportunity"},
    )
    if bid.kind != Kind.EXPORT:
        yield Section("station", "Common costs", "III.13.1.2.3.1.6", _STATION if bid.has_common_costs else _STATION[:1])
    yield Section("affidavit", "Affidavit", "III.13.1.2.3.2.1", documents=["affidavit"])


def assessment(bid: "Bid") -> Section:
    names = (
        ["monitor_discount_percent", "monitor_capacity_price"]
        if bid.kind in FOR_GOOD
        else ["monitor_going_forward_cost", "monitor_risk_premium", "monitor_cost_of_capital_percent"]
    )
    questions = [*names, "monitor_opportunity_cost", "monitor_price"]
    return Section("", "The monitor's figures", questions=questions, optional=questions)
