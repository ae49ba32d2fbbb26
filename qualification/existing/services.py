from collections.abc import Callable, Collection
from datetime import datetime
from typing import Any

from django.core.files import File
from django.db import transaction
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Conflict
from portal.market.calendar import BusinessCalendar
from portal.market.models import Period, Window
from portal.market.selectors import deadline_check
from portal.vocabulary import ZoneKind
from portal.web.blocks import Grid, store_grids
from portal.web.templatetags import figures
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.definition import require
from portal.workflow.jobs import start_job
from portal.workflow.models import Job
from portal.workflow.uploads import start_upload_job
from qualification.entries.models import Entry
from qualification.entries.services import tell_leads
from qualification.existing.calculation import SUMMER, WINTER, History, qualified_capacity
from qualification.existing.models import ExistingCapacity, Request, Unit
from qualification.existing.models.requests import Kind
from qualification.schedules.market_data import market_data
from qualification.schedules.selectors import periods_before

LOAD_JOB, COMPUTE_JOB = "load_fleet", "compute_capacity"
DAYS_TO_CHALLENGE = 5


@transaction.atomic
def start_load(*, actor: User, file: File[Any], now: datetime, preview: bool = False) -> Job:
    actor.require_role(Role.REVIEWER)
    return start_upload_job(
        LOAD_JOB, file, preview=preview, actor=actor, next_url=reverse("existing:overview"), now=now
    )


def _require_time(actor: User, period: Period, now: datetime) -> None:
    actor.require_role(Role.REVIEWER)
    require([deadline_check(period.deadline(Window.Kind.AUCTION), now, "III.13.1.2.3")])


@transaction.atomic
def start_computing(*, actor: User, period: Period, now: datetime) -> Job:
    _require_time(actor, period, now)
    title, next_url = f"Compute Qualified Capacity for {period}", reverse("existing:overview")
    return start_job(COMPUTE_JOB, actor=actor, title=title, next_url=next_url, now=now, period=period.pk)


@transaction.atomic
def compute_capacity(*, actor: User, period: Period, now: datetime) -> str:
    """Computes afresh every resource that is not yet notified. Returns what it did, in words."""
    _require_time(actor, period, now)
    period = Period.objects.lock(period.pk)
    stored = ExistingCapacity.objects.filter(period=period)
    stored.filter(notified_at=None).delete()
    units = Unit.objects.exclude(pk__in=stored.values("unit"))
    units = units.prefetch_related("ratings", "monthly_ratings", "awards", "departures")
    compute, left_out = _calculator(period), []
    for unit in units:
        capacity = compute(unit)
        if capacity.base_summer_mw or capacity.base_winter_mw:
            capacity.save_adjusted()
        else:
            left_out.append(f"Left out, with no rating, output, award or contract that counts: {unit}")
    done = f"Computed the Qualified Capacity of {counted(len(units) - len(left_out), 'resource')} for {period}"
    audit(actor, done, now=now)
    return "\n".join([f"{done}.", *left_out])


def _calculator(period: Period) -> Callable[[Unit], ExistingCapacity]:
    calendar, zones, scarce = BusinessCalendar(), period.schedule.zones_by_location(), market_data().scarcity_hours()

    def compute(unit: Unit) -> ExistingCapacity:
        zone = zones[unit.location]
        hours = scarce.get("", set()) | (scarce.get(zone.name, set()) if zone.kind == ZoneKind.IMPORT else set())
        return _capacity_of(unit, period, calendar, hours)

    return compute


def restate(unit: Unit, after: str, now: datetime, *, has_left: bool = False) -> None:
    """Brings a late award or departure into later periods that are already notified. Hold every period's lock."""
    for period in periods_before(Window.Kind.AUCTION, now).filter(pk__gt=after):
        stored = ExistingCapacity.objects.filter(period=period)
        fresh = _calculator(period)(unit)
        capacity = stored.filter(unit=unit).first() or fresh
        is_changed = (capacity.pending_mw != fresh.pending_mw) if capacity.pk else bool(fresh.base_summer_mw)
        if (is_changed or has_left) and stored.exists():
            for name in ("base_summer_mw", "base_winter_mw", "latest_summer_mw", "pending_mw", "working"):
                setattr(capacity, name, getattr(fresh, name))
            capacity.save_adjusted()
            if stored.exclude(notified_at=None).exists():
                _notify(period, [capacity], now)


def _capacity_of(
    unit: Unit, period: Period, calendar: BusinessCalendar, hours: Collection[datetime]
) -> ExistingCapacity:
    summer, winter = (qualified_capacity(History(unit, season, period, calendar, hours)) for season in (SUMMER, WINTER))
    working, summer_mw, winter_mw = [*summer.working, *winter.working], summer.mw, winter.mw
    # A resource that left altogether keeps its figures, for a reactivation or a repowering.
    for gone in (gone for gone in unit.departures.all() if gone.period < period.pk and gone.remaining_mw):
        most = gone.remaining_mw + sum(
            award.mw for award in unit.awards.all() if gone.period <= award.period < period.pk
        )
        summer_mw, winter_mw = min(summer_mw, most), min(winter_mw, most)
        rows, note = [[gone.period, figures.mw(most)]], "Neither season qualifies for more than remains."
        working.append(
            Grid("Retired or de-listed in part", ["From", "Remaining MW, with later awards"], rows, [1], note)
        )
    return ExistingCapacity(
        unit=unit,
        period=period,
        **{name: getattr(unit, name) for name in ("code", "name", "company_id", "type", "location")},
        base_summer_mw=summer_mw,
        base_winter_mw=winter_mw,
        latest_summer_mw=summer.latest_mw,
        pending_mw=summer.pending_mw,
        working=store_grids(working),
    )


@transaction.atomic
def notify_capacity(*, actor: User, period: Period, now: datetime) -> int:
    """Shows each computed resource to its lead, and starts the time for a challenge. Returns how many."""
    _require_time(actor, period, now)
    Period.objects.lock(period.pk)
    capacities = list(ExistingCapacity.objects.filter(period=period, notified_at=None).select_related("unit"))
    if not capacities:
        raise Conflict(f"Nothing that is computed for {period} is waiting to be notified.")
    _notify(period, capacities, now)
    audit(actor, f"Notified the Qualified Capacity of {counted(len(capacities), 'resource')} for {period}", now=now)
    if period.has_passed(Window.Kind.RETIREMENT, now):
        lower_unelected(period, now)
    return len(capacities)


def _notify(period: Period, capacities: list[ExistingCapacity], now: datetime) -> None:
    challenge_by = BusinessCalendar().deadline_after(now, business_days=DAYS_TO_CHALLENGE)
    for capacity in capacities:
        has_left = capacity.unit.departures.filter(period__lt=period.pk, remaining_mw=0).exists()
        capacity.state = Entry.State.DEACTIVATED if has_left or capacity.unit.is_deactivated else Entry.State.QUALIFIED
        capacity.notified_at, capacity.challenge_by = now, challenge_by
        capacity.save()
    subject = f"Your Qualified Capacity for {period}: challenge it by {figures.eastern(challenge_by)}"
    tell_leads(capacities, subject, _notified_line, now)


def _notified_line(capacity: ExistingCapacity) -> str:
    line = f"{figures.mw(capacity.summer_mw)} MW in summer and {figures.mw(capacity.winter_mw)} MW in winter"
    elect = ". Its rating has fallen significantly, so you must make an election" if capacity.must_elect else ""
    return f"{line}, in {capacity.get_location_display()}{elect}"


def lower_unelected(period: Period, now: datetime) -> None:
    """The treatment that applies once the deadline has passed with no repair elected (III.13.1.2.2.4)."""
    Period.objects.lock(period.pk)
    repairing = Request.objects.filter(period=period, kind=Kind.REPAIR, state__in=Request.PENDING)
    capacities = ExistingCapacity.objects.filter(period=period).exclude(pk__in=repairing.values("entry"))
    lowered = [capacity for capacity in capacities if capacity.must_elect]
    for capacity in lowered:
        capacity.treatment = ExistingCapacity.Treatment.LOWERED
        capacity.save_adjusted()
        audit(None, "Lowered to its latest summer rating", record=capacity, now=now)
    subject = f"Summer Qualified Capacity for {period} is lowered to the latest rating"
    tell_leads(lowered, subject, lambda entry: f"{figures.mw(entry.summer_mw)} MW (III.13.1.2.2.4(a))", now)
