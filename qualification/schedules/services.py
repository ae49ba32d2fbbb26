from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import eastern_time, months_of, show_day
from portal.errors import Conflict, Refusal
from portal.market.calendar import START_OF_BUSINESS, BusinessCalendar
from portal.market.models import Period, Window
from portal.market.services import require_order
from portal.market.timetable import counted_from
from portal.vocabulary import Edition
from portal.workflow.answers import section_answers
from portal.workflow.audit import audit
from portal.workflow.sections import answer_to, questions_in, save_answers
from qualification.schedules.models import SECTIONS, Schedule

SCHEDULERS = (Role.REVIEWER, Role.AUCTION_MANAGER)


@transaction.atomic
def create_schedule(
    *,
    actor: User,
    period: str,
    auction_on: date,
    now: datetime,
    starting_price: Decimal | None = None,
    peak_forecast_mw: Decimal | None = None,
) -> Schedule:
    """Counts every date from the auction's. A date that the period already has is kept.

    The figures start as those of the period before.
    """
    actor.require_role(*SCHEDULERS)
    auction = eastern_time(auction_on, START_OF_BUSINESS)
    if not now < auction < months_of(period)[0].start:
        raise Refusal({"auction_on": f"The auction must be still to come, and before {period} starts (III.13.1.10)."})
    if not BusinessCalendar().is_business_day(auction_on):
        raise Refusal({"auction_on": f"{show_day(auction_on)} is not a Business Day."})
    _set_period(period, {"starting_price": starting_price, "peak_forecast_mw": peak_forecast_mw})
    schedule, is_new = Schedule.objects.get_or_create(period=Period.objects.lock(period))
    if not is_new:
        raise Conflict(f"{period} has a schedule already. Change its dates in the calendar.")
    for kind, opens, closes in [(Window.Kind.AUCTION, None, auction), *counted_from(Window.Kind.AUCTION, auction)]:
        dates = {"opens_at": opens, "closes_at": closes, "set_at": now}
        Window.objects.get_or_create(kind=kind, period_id=period, month="", defaults=dates)
    require_order(period)
    if earlier := Schedule.objects.filter(period__lt=period).first():
        save_answers(schedule, {name: answer_to(earlier, name) for name in questions_in(SECTIONS)})
    audit(actor, f"Scheduled for an auction on {show_day(auction_on)}", record=schedule, now=now)
    created: Schedule = schedule
    return created


def _set_period(period: str, figures: Mapping[str, Decimal | None]) -> None:
    if stored := Period.objects.filter(pk=period).first():
        if differing := [name for name, value in figures.items() if value not in (None, getattr(stored, name))]:
            raise Refusal(
                {name: f"{period} already has {getattr(stored, name)}. Leave it blank." for name in differing}
            )
    elif missing := [name for name, value in figures.items() if not value or value < 0]:
        raise Refusal(dict.fromkeys(missing, f"{period} is a new period, so give a figure above zero."))
    else:
        Period.objects.get_or_create(pk=period, defaults={"rules": Edition.RULES_2018, **figures})


@transaction.atomic
def change_schedule(*, actor: User, schedule: Schedule, answers: Mapping[str, Any], now: datetime) -> Schedule:
    actor.require_role(*SCHEDULERS)
    schedule = Schedule.objects.select_for_update(no_key=True).get(pk=schedule.pk)
    before = section_answers(schedule, SECTIONS)
    save_answers(schedule, answers)
    zones = [zone.name for zone in schedule.capacity_zones()]
    _require_distinct("zones", zones)
    _require_distinct("placements", (row.get_location_display() for row in schedule.placements.all()))
    _require_distinct("trigger_prices", (row.get_offer_type_display() for row in schedule.trigger_prices.all()))
    if unknown := [row.zone for row in schedule.placements.all() if row.zone not in zones]:
        raise Refusal({"placements": f"{unknown[0]} is not one of the zones: {', '.join(zones)}."})
    if (after := section_answers(schedule, SECTIONS)) != before:
        changed = "\n".join(f"{answer.label}: {answer.text}" for answer in after if answer not in before)
        audit(actor, "Changed its figures", record=schedule, reason=changed, now=now)
    return schedule


def _require_distinct(question: str, names: Iterable[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise Refusal({question: f"{repeated[0]} is there twice."})
