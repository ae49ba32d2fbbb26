"""A participant's own figures from the real engine, ahead of any statement."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Resource
from portal.numbers import NO_MONEY, Fraction, to_decimal, to_mw
from portal.vocabulary import Edition
from settlement.billing.contents import LABELS
from settlement.billing.models import Adjustment
from settlement.files.market import engine_input
from settlement.inputs.leads import led_by
from settlement.rules.engine import settle
from settlement.rules.errors import CannotSettle
from settlement.rules.response.settling import with_priced_response
from settlement.rules.scenario import INTERVAL, Event, exposures
from settlement.runs.models import Run
from settlement.runs.selectors import present_inputs

MOST_MINUTES = 48 * 60


@dataclass(frozen=True)
class Scenario:
    start: datetime
    minutes: int
    balancing_ratio: Decimal
    # By resource ID.
    output_mw: Mapping[str, Decimal]

    @property
    def month(self) -> Month:
        return Month.of(self.start)

    @property
    def length(self) -> timedelta:
        return timedelta(minutes=self.minutes)


@dataclass(frozen=True)
class ResourceOutcome:
    resource: str
    name: str
    obligation_mw: Decimal
    score_mw: Decimal
    payment: Decimal
    stop_loss: Decimal
    # How much more it could lose before each limit. Negative once it is past.
    to_monthly_limit: Decimal
    to_annual_limit: Decimal

    @property
    def net(self) -> Decimal:
        return self.payment + self.stop_loss


def own_resources(user: User, month: Month) -> list[Resource]:
    return list(led_by(user.organisation, month).filter(period__rules=Edition.RULES_2018))


def require_possible(user: User, scenario: Scenario) -> None:
    user.require_role(*PARTICIPANT_ROLES)
    month, start, length = scenario.month, scenario.start, scenario.length
    if length % INTERVAL or (start - month.start) % INTERVAL or start + length > month.end:
        raise Refusal({"minutes": "An event is whole five-minute intervals within one month."})
    own = {resource.code for resource in own_resources(user, month)}
    if unknown := sorted(scenario.output_mw.keys() - own):
        raise Refusal(f"Your company leads no resource {unknown[0]!r} that is scored in {month.name}.")
    if not scenario.output_mw:
        raise Refusal("Give the output of at least one resource.")


def what_if(user: User, scenario: Scenario) -> list[ResourceOutcome]:
    require_possible(user, scenario)
    start, intervals = scenario.start.astimezone(UTC), scenario.length // INTERVAL
    event = Event(start, intervals, Fraction(scenario.balancing_ratio), scenario.output_mw)
    try:
        found = exposures(engine_input(present_inputs(scenario.month, resettling=True)), event)
    except CannotSettle as error:
        raise Refusal(str(error)) from error
    return [
        ResourceOutcome(
            each.resource.resource,
            each.resource.name,
            *map(to_mw, (each.cso, each.score_mw)),
            *map(to_decimal, (each.payment, each.limit.forgiven, each.to_monthly_limit, each.to_annual_limit)),
        )
        for each in found
    ]


@dataclass(frozen=True)
class EstimatedLine:
    resource: str
    zone: str
    item: str
    description: str
    amount: Decimal
    worked: str


@dataclass(frozen=True)
class Estimate:
    month: Month
    lines: list[EstimatedLine]

    @property
    def total(self) -> Decimal:
        return sum((line.amount for line in self.lines), NO_MONEY)


def next_statement_month(now: datetime) -> Month:
    last = Month.of(now).plus(-1)
    return Month.of(now) if Run.objects.standing_for(last) else last


def require_estimable(user: User, month: Month) -> None:
    user.require_role(*PARTICIPANT_ROLES)
    if Run.objects.standing_for(month):
        raise Refusal({"month": f"{month.name} is issued. Its statement has the real figures."})


def estimate(user: User, month: Month, on_month: Callable[[Month], None] = lambda month: None) -> Estimate:
    require_estimable(user, month)
    market = engine_input(present_inputs(month, resettling=False))
    try:
        settled = settle(with_priced_response(market, month), month, on_month).lines
    except CannotSettle as error:
        raise Refusal({"month": f"{month.name} cannot be estimated yet. {error}"}) from error
    names = {code: f"{name} ({code})" for code, name in market.names().items()}
    lines = [
        EstimatedLine(
            *(line.resource, line.zone, line.item, f"{LABELS[line.item]}, {names.get(line.resource, line.zone)}"),
            *(line.amount, line.worked),
        )
        for line in settled
        if line.participant == user.organisation_id
    ]
    waiting = Adjustment.objects.visible_to(user).filter(carried=None, not_before__lte=month)
    lines += [EstimatedLine(row.resource, row.zone, row.kind, str(row), row.amount, row.worked) for row in waiting]
    return Estimate(month, lines)
