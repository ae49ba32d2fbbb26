from calendar import SATURDAY
from datetime import date, datetime
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import YEARS, show_day, show_time
from portal.errors import Refusal
from portal.market.calendar import BusinessCalendar
from portal.market.models import CalendarChange, Period, Window
from portal.market.timetable import counted_from, out_of_order
from portal.workflow.audit import audit

CALENDAR_KEEPERS = (Role.REVIEWER, Role.AUCTION_MANAGER, Role.SETTLEMENTS)


@transaction.atomic
def add_window(*, actor: User, now: datetime, **fields: Any) -> Window:
    actor.require_role(*CALENDAR_KEEPERS)
    window = _save_window(Window(**fields), actor, now)
    require_order(window.period_id)
    return window


@transaction.atomic
def move_window(
    *,
    actor: User,
    window: Window,
    closes_at: datetime,
    now: datetime,
    opens_at: datetime | None = None,
    with_followers: bool = False,
) -> Window:
    """`with_followers` also counts again the dates that count from this one, unless they have passed."""
    actor.require_role(*CALENDAR_KEEPERS)
    dates = Period.objects.lock(window.period_id).dates
    _move(window, opens_at, closes_at, actor, now)
    for kind, opens, closes in counted_from(window.kind, closes_at) if with_followers else ():
        if kind in dates and dates[kind].closes_at >= now:
            _move(dates[kind], opens, closes, actor, now)
    require_order(window.period_id)
    return window


def _move(window: Window, opens_at: datetime | None, closes_at: datetime, actor: User, now: datetime) -> None:
    if (window.opens_at, window.closes_at) == (opens_at, closes_at):
        return
    if not window.month and closes_at < now <= window.closes_at:
        # A slip of the keyboard would lapse every draft, and nothing brings those back.
        raise Refusal({"closes_at": f"{window} would move into the past, to {show_time(closes_at)}."})
    window.opens_at, window.closes_at = opens_at, closes_at
    _save_window(window, actor, now)


def _save_window(window: Window, actor: User, now: datetime) -> Window:
    window.set_at = now
    window.full_clean()
    window.save()
    opens = f"run from {show_time(window.opens_at)} to " if window.opens_at else ""
    audit(actor, f"Set {window} to {opens}{show_time(window.closes_at)}", now=now)
    return window


def require_order(period: str) -> None:
    if faults := [
        f"{first}, {show_time(first.closes_at)}, must precede {second}, {show_time(second.closes_at)} (III.13.1.10)."
        for first, second in out_of_order(Period.objects.get(pk=period).dates)
    ]:
        raise Refusal(faults)


@transaction.atomic
def add_holiday(*, actor: User, day: date, name: str, now: datetime) -> None:
    actor.require_role(*CALENDAR_KEEPERS)
    if day.weekday() >= SATURDAY or day.year not in YEARS:
        raise Refusal({"day": "Give the weekday on which the holiday is observed."})
    CalendarChange.objects.update_or_create(day=day, defaults={"name": name, "is_holiday": True})
    audit(actor, f"Made {show_day(day)} a holiday: {name}", now=now)


@transaction.atomic
def remove_holiday(*, actor: User, day: date, now: datetime) -> None:
    actor.require_role(*CALENDAR_KEEPERS)
    if BusinessCalendar().holiday_name(day) is None:
        raise Refusal(f"{show_day(day)} is not a holiday.")
    CalendarChange.objects.update_or_create(day=day, defaults={"name": "", "is_holiday": False})
    audit(actor, f"Made {show_day(day)} a working day", now=now)
