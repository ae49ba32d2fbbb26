from collections.abc import Iterator
from datetime import datetime

from portal.dates import show_day
from portal.market.selectors import deadline_check
from portal.vocabulary import ResourceType
from portal.workflow.definition import Check
from portal.workflow.sections import rows_of
from portal.workflow.selectors import completeness_checks
from qualification.entries.models import Entry
from qualification.entries.thresholds import (
    at_most,
    describe_investment,
    increment_check,
    investment_needed,
    large_increase,
)
from qualification.existing.models import Request
from qualification.existing.models.requests import PASSIVE_DEMAND, Kind

_ELECTIONS = (Kind.DECREASE, Kind.REPAIR)


def _why_not(request: Request) -> str:
    """Why this kind of request is not for this resource, if it is not."""
    capacity, kind = request.capacity, request.kind
    if kind == Kind.REACTIVATION:
        return "" if capacity.state == Entry.State.DEACTIVATED else "Only a deactivated resource needs this plan"
    if kind != Kind.CHALLENGE and not capacity.is_standing:
        return f"{capacity.name} is not qualified: {capacity.get_state_display().lower()}"
    if kind in _ELECTIONS and not capacity.has_significant_decrease:
        return "The latest summer rating is not below Qualified Capacity by more than the lesser of 20% and 40 MW"
    if kind == Kind.INCREASE and capacity.type != ResourceType.GENERATOR:
        return "Only a generator that is neither intermittent nor settlement-only may elect an increase"
    if kind in (Kind.PLAN_UPDATE, Kind.CERTIFICATION) and capacity.type not in PASSIVE_DEMAND:
        return "This is for on-peak and seasonal peak demand resources"
    return ""


def opening_checks(request: Request, now: datetime) -> Iterator[Check]:
    if request.entry.is_new:
        yield Check(False, "This is for existing capacity", request.tariff)
        return
    if why_not := _why_not(request):
        yield Check(False, why_not, request.tariff)
    if request.submitted_at is None:
        yield deadline_check(request.deadline(), now, request.tariff)
    alike = _ELECTIONS if request.kind in _ELECTIONS else [request.kind]
    if other := request.siblings().filter(kind__in=alike, state__in=[*Request.PENDING, Request.State.ACCEPTED]).first():
        yield Check(False, f"There is one already: {other}", request.tariff)


def submission_checks(request: Request, now: datetime) -> Iterator[Check]:
    yield from opening_checks(request, now)
    yield from completeness_checks(request, request.sections())
    if works := rows_of(request, "works"):
        last, start = max(work.due_on for work in works), request.period.first_day
        late = f"The work ends on {show_day(last)}. It must end by {show_day(start)}, when the period starts"
        yield Check.of(last <= start, "The work ends by the start of the period", late, request.tariff).about("works")
    if request.kind == Kind.INCREASE and request.added_winter_mw:
        most = large_increase(request.capacity.base_winter_mw)
        yield at_most(
            "The winter increase", request.added_winter_mw, "the greater of 20% and 40 MW", most, request.tariff
        ).about("added_winter_mw")
    if request.kind == Kind.INCREASE and request.added_summer_mw is not None:
        yield increment_check(request.added_summer_mw, request.capacity.base_summer_mw, request.tariff).about(
            "added_summer_mw"
        )
        if request.investment is not None:
            schedule, mw = request.period.schedule, request.added_summer_mw
            threshold = describe_investment(schedule, mw)
            yield Check.of(
                request.investment < investment_needed(schedule, mw),
                f"The investment is below {threshold}",
                f"The investment reaches {threshold}. Propose the increase as incremental new capacity",
                request.tariff,
            ).about("investment")


def acceptance_checks(request: Request, now: datetime) -> Iterator[Check]:
    if request.entry.fca_notified_at and request.kind != Kind.CERTIFICATION:
        yield Check(False, "The resource's FCA Qualified Capacity is already final", "III.13.1.5.A")
