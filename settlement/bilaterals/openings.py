"""What a company could enter now."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.dates import Month, eastern_date, show_time
from portal.market.models import Period, Window
from portal.vocabulary import Edition
from qualification.monitoring.cover import months_to_cover
from settlement.bilaterals.models import Kind
from settlement.bilaterals.timing import initial_deadline
from settlement.inputs.models import Scarcity
from settlement.runs.dates import last_correction


@dataclass(frozen=True)
class Opening:
    label: str
    url: str
    deadline: str
    # Its window has not opened, so an entry is held.
    is_early: bool = False


def _form(kind: Kind, when: str) -> str:
    return reverse("bilaterals:enter", args=[kind, when])


def _in_window(label: str, url: str, window: Window, now: datetime) -> Opening:
    if window.opens_at and now < window.opens_at:
        return Opening(label, url, f"Held until {show_time(window.opens_at)}", is_early=True)
    return Opening(label, url, f"Submit and confirm by {show_time(window.closes_at)}")


def supply_openings(user: User, now: datetime) -> Iterator[Opening]:
    windows, periods = Window.objects.not_closed_at(now), set()
    for window in windows.filter(kind=Window.Kind.MONTHLY_BILATERAL):
        yield _in_window(window.month.name, _form(Kind.MONTHLY, window.month), window, now)
    for window in windows.filter(kind__in=Window.ANNUAL_BILATERALS):
        period = window.period_id
        if period not in periods:  # an annual deal goes to the first window that has not closed
            yield _in_window(f"All of {period}", _form(Kind.ANNUAL, period), window, now)
        if window.kind == Window.Kind.THIRD_ANNUAL_BILATERAL:
            yield _in_window(f"A season of {period}", _form(Kind.SEASONAL, period), window, now)
        periods.add(period)
    for month in sorted({month for _, month in months_to_cover(user.organisation_id, eastern_date(now))}):
        if month.period in periods:
            notice = "Enter it four Business Days or more before an annual window opens"
            yield Opening(f"Cover a late project in {month.name}", _form(Kind.MONTHLY, month), notice)


def _open_periods(now: datetime) -> list[Period]:
    periods = Period.objects.exclude(zones=None)
    return [period for period in periods if now <= last_correction(period.months[-1])]


def load_openings(now: datetime) -> Iterator[Opening]:
    for period in _open_periods(now):
        deadline = "By noon on the second Business Day after its first month"
        yield Opening(f"Load in {period}", _form(Kind.LOAD, period.pk), deadline)


def _scored_months(period: Period, now: datetime) -> list[Month]:
    events = Scarcity.objects.filter(
        interval_start__gte=period.months[0].start, interval_start__lt=period.months[-1].end
    )
    months = sorted(map(Month.of, events.datetimes("interval_start", "month")))
    return [month for month in months if now <= last_correction(month)]


def months_of_tradable_scores(now: datetime) -> list[Month]:
    periods = (period for period in _open_periods(now) if period.rules != Edition.RULES_2009)
    return [month for period in periods for month in _scored_months(period, now)]


def performance_openings(now: datetime) -> Iterator[Opening]:
    for period in _open_periods(now):
        if period.rules == Edition.RULES_2009:
            deadline = "By noon on the second Business Day after its first month"
            yield Opening(f"Supplemental availability in {period}", _form(Kind.SUPPLEMENTAL, period.pk), deadline)
            continue
        for month in _scored_months(period, now):
            due = initial_deadline(Kind.PERFORMANCE, month)
            late = f"For resettlement, until {show_time(last_correction(month))}"
            deadline = f"Submit and confirm by {show_time(due)}" if now <= due else late
            yield Opening(f"Scores in {month.name}", reverse("bilaterals:scores", args=[month]), deadline)
