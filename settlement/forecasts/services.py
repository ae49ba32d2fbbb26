"""Starts each forecast's job, or refuses at once what it could never answer."""

from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.dates import Month
from settlement.forecasts.editions import require_comparable
from settlement.forecasts.selectors import Scenario, require_estimable, require_possible
from settlement.forecasts.serializers import ScenarioSerializer
from settlement.runs.calculations import Calculator
from settlement.runs.models import Calculation

WHAT_IF, ESTIMATE, EDITIONS = Calculator("what_if"), Calculator("estimate"), Calculator("compare_rules")


def _page(name: str, month: Month) -> str:
    return f"{reverse(f'forecasts:{name}')}?month={month}"


def start_what_if(*, actor: User, scenario: Scenario, now: datetime) -> Calculation:
    require_possible(actor, scenario)
    month, question = scenario.month, dict(ScenarioSerializer(scenario).data)
    title = f"What if, in {month.name}"
    return WHAT_IF.start(actor, month, title=title, url=_page("what_if", month), now=now, question=question)


def scenario_of(calculation: Calculation) -> Scenario:
    return Scenario(**ScenarioSerializer().to_internal_value(calculation.question))


def start_estimate(*, actor: User, month: Month, now: datetime) -> Calculation:
    require_estimable(actor, month)
    return ESTIMATE.start(actor, month, title=f"Estimate {month.name}", url=_page("estimate", month), now=now)


def start_comparing_rules(*, actor: User, month: Month, now: datetime) -> Calculation:
    require_comparable(actor, month)
    return EDITIONS.start(
        actor, month, title=f"Compare the rules in {month.name}", url=_page("editions", month), now=now
    )
