from calendar import SATURDAY
from datetime import date, datetime
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import YEARS, show_day, show_time
from portal.errors import Refusal
from portal.market.calendar import BusinessCalendar
from portal.market.models import CalendarChange, Window
from portal.workflow.audit import audit

CALENDAR_KEEPERS = (Role.REVIEWER, Role.AUCTION_MANAGER, Role.SETTLEMENTS)


@transaction.atomic
def add_window(*, actor: User, now: datetime, **fields: Any) -> Window:
    actor.require_role(*CALENDAR_KEEPERS)
    return _save_window(Window(**fields), actor, now)


@transaction.atomic
def move_window(*, actor: User, window: Window, opens_at: datetime, closes_at: datetime, now: datetime) -> Window:
    actor.require_role(*CALENDAR_KEEPERS)
    window.opens_at, window.closes_at = opens_at, closes_at
    return _save_window(window, actor, now)


def _save_window(window: Window, actor: User, now: datetime) -> Window:
    window.full_clean()
    window.save()
    audit(actor, f"Set {window} to run from {show_time(window.opens_at)} to {show_time(window.closes_at)}", now=now)
    return window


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
