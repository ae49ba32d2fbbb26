"""The sizes and investments that decide whether a change to a resource counts (III.13.1.1.1.2 to .4)."""

from decimal import Decimal

from portal.numbers import KW_PER_MW
from portal.web.templatetags import figures
from portal.workflow.definition import Check
from qualification.schedules.models import Schedule

SMALL_SHARE, LARGE_SHARE, LARGE_MW = Decimal("0.02"), Decimal("0.2"), Decimal(40)
# In 2008 dollars.
INVESTMENT_PER_KW, ENVIRONMENTAL_PER_KW = 200, 100


def large_increase(summer_mw: Decimal) -> Decimal:
    return max(summer_mw * LARGE_SHARE, LARGE_MW)


def large_decrease(summer_mw: Decimal) -> Decimal:
    return min(summer_mw * LARGE_SHARE, LARGE_MW)


def shown_mw(limit: Decimal) -> str:
    """A limit, with every decimal that it has, so that a refusal never shows two equal numbers."""
    return f"{figures.mw(limit) if limit == round(limit, 3) else figures.number(limit.normalize())} MW"


def at_most(what: str, mw: Decimal, limit_name: str, limit: Decimal, section: str) -> Check:
    verb = "is" if mw <= limit else "must be"
    return Check(mw <= limit, f"{what}, {shown_mw(mw)}, {verb} within {limit_name}, {shown_mw(limit)}", section)


def increment_check(increase: Decimal, summer_mw: Decimal, section: str) -> Check:
    least, most = summer_mw * SMALL_SHARE, large_increase(summer_mw)
    fits = least < increase <= most
    bounds = f"more than {shown_mw(least)} and at most {shown_mw(most)}"
    return Check(fits, f"The increase of {shown_mw(increase)} {'is' if fits else 'must be'} {bounds}", section)


def investment_needed(schedule: Schedule, mw: Decimal, per_kw: int = INVESTMENT_PER_KW) -> Decimal:
    return per_kw * schedule.construction_cost_index * mw * KW_PER_MW


def describe_investment(schedule: Schedule, mw: Decimal, per_kw: int = INVESTMENT_PER_KW) -> str:
    rate = figures.money(per_kw * schedule.construction_cost_index)
    return f"{figures.money(investment_needed(schedule, mw, per_kw))}, which is {rate}/kW on {shown_mw(mw)}"
