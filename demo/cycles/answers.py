"""What the demo's companies answer."""

from datetime import date
from decimal import Decimal
from typing import Any

from demo.cycles.cycle import Cycle
from portal.market.models import Period
from portal.numbers import KW_PER_MW
from portal.workflow.sections import questions_in
from qualification.proposals.models import Proposal
from qualification.proposals.sections import INTEREST, PACKAGE


def before(period: Period, months: int) -> date:
    return period.months[0].plus(-months).first_day


def _per_kw(dollars: int, mw: Decimal) -> Decimal:
    return round(dollars * mw * KW_PER_MW, 2)


def _usual(proposal: Proposal) -> dict[str, Any]:
    period, place, mw = proposal.period, proposal.project.name.rsplit(maxsplit=1)[0], proposal.summer_mw
    permit = {"name": "Siting certificate", "agency": "State siting board"}
    part = {"name": "Step-up transformer", "ordered_on": before(period, 26), "delivered_on": before(period, 10)}
    return {
        "load_zone": "ct",
        "address": f"{place} Road, Wexcombe",
        "commercial_operation_on": before(period, 2),
        "was_capacity_resource": proposal.changes_existing,
        "winter_mw": mw,
        "economic_minimum_mw": Decimal(0),
        "equipment": "Modular units on one collector system.",
        "interconnection_status": "feasibility_study",
        "interconnection_point": f"{place} 115 kV substation",
        "site_control_until": before(period, -300),
        "contact_phone": "413-555-0142",
        "customer_status": "participant",
        "permits": [{**permit, "applied_on": before(period, 40), "approved_on": before(period, 28)}],
        "financing_amount": _per_kw(1400, mw or Decimal(0)),
        "financing_sources": "Sponsor equity and a construction loan.",
        "financing_on": before(period, 27),
        "components": [{**part, "tested_on": before(period, 5)}],
        "construction_on": before(period, 18),
        "commissioning_on": before(period, 3),
        "wants_low_offer": False,
        "is_rationable": True,
        "later_periods": 0,
        "control_area": "New York",
        "intervening_areas": 0,
        "adds_transmission": False,
        "import_basis": "one_year",
        "contract_mw": mw,
        "contract_starts_on": period.first_day,
        "contract_ends_on": period.last_day,
        "description": "Lighting and controls in schools and town buildings.",
        "facility_types": "Schools and town halls",
        "customer_classes": "Municipal: lighting and cooling",
        "retail_rules_allow": True,
        "first_in_service_on": before(period, 24),
        "measure_life_ends_on": before(period, -120),
        "largest_site_mw": Decimal("0.3"),
        "estimates": [{"name": "Lighting", "by": "complete", "summer_mw": mw, "winter_mw": mw}],
        "credit_contact": "Treasury desk, treasury@example.com",
        "experience": "Three earlier programmes of the same kind.",
        "funding": "State efficiency funds.",
        "precision_percent": Decimal(10),
        "confidence_percent": Decimal(80),
        "has_many_customers": False,
        "first_target_percent": Decimal(20),
        "second_target_percent": Decimal(60),
    }


def answer(cycle: Cycle, proposal: Proposal, stage: str, who: str = "sponsor", **own: Any) -> Proposal:
    """Gives its own answers, and the usual ones to the rest of the stage's questions."""
    proposal = cycle.fill(who, proposal, own, stage="none")
    asked = questions_in(section for section in proposal.sections() if section.stage == stage)
    usual = {name: value for name, value in _usual(proposal).items() if name in asked and name not in own}
    filled: Proposal = cycle.fill(who, proposal, usual, stage)
    return filled


def show_interest(cycle: Cycle, name: str, kind: str, mw: str, who: str = "sponsor", **own: Any) -> Proposal:
    draft = answer(cycle, cycle.draft(name, kind, who), INTEREST, who, summer_mw=Decimal(mw), **own)
    submitted: Proposal = cycle.move(who, draft, "submit")
    return submitted


def send_package(cycle: Cycle, proposal: Proposal, who: str = "sponsor", **own: Any) -> Proposal:
    submitted: Proposal = cycle.move(who, answer(cycle, proposal, PACKAGE, who, **own), "submit_package")
    return submitted


def static_costs(mw: Decimal, per_kw_year: int) -> dict[str, Any]:
    return {
        "is_rationable": False,
        "leaves_energy_market": False,
        "going_forward_cost": _per_kw(per_kw_year, mw),
        "peak_energy_rent": Decimal(0),
        "risk_premium": _per_kw(3, mw),
        "capital_expenditure": _per_kw(40, mw),
        "age_years": 23,
        **PERFORMANCE,
    }


PERFORMANCE = {
    "scarcity_hours": 8,
    "balancing_percent": Decimal(80),
    "performance_percent": Decimal(70),
    "opportunity_cost": Decimal(0),
    "has_common_costs": False,
}


def cash_flows(mw: Decimal, loss_per_kw_year: int) -> dict[str, Any]:
    year = {"capacity_price": Decimal(4), "capital_expenditure": _per_kw(5, mw), "terminal_value": Decimal(0)}
    years = [{**year, "operating_profit": -_per_kw(loss_per_kw_year + 12 * n, mw)} for n in range(5)]
    return {"years": years, "discount_percent": Decimal(9), **PERFORMANCE}
