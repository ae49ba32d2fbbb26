"""Staff declare, change and cancel events. Each tells the providers whose assets it calls."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from portal.accounts.models import User
from portal.dates import Month, eastern_date, show_time
from portal.errors import Conflict, Refusal
from portal.vocabulary import Programme
from portal.web.templatetags.figures import money
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from settlement.billing.notices import tell_companies
from settlement.inputs.services import lock_market
from settlement.load_response.measuring import remeasure
from settlement.load_response.models import Asset, Event, PilotContract, Terms
from settlement.load_response.models.assets import AssetQuerySet
from settlement.load_response.pilot import activations
from settlement.load_response.rights import OPERATOR, require_open, running_check
from settlement.rules.response import parameters as p

LONGEST, FURTHEST_AHEAD = timedelta(days=1), timedelta(days=7)


def assets_called(event: Event) -> AssetQuerySet:
    day = eastern_date(event.start)
    assets = Asset.objects.during(day, day)
    if event.programme == Programme.PILOT:
        assets = assets.filter(
            code__in=PilotContract.objects.filter(first_day__lte=day, last_day__gte=day).values("asset")
        )
    else:
        assets = assets.filter(programme=event.programme)
    return assets.filter(
        **{name: value for name in ("load_zone", "block") if (value := getattr(event, name)) not in ("", None)}
    )


def _on_the_interval(moment: datetime) -> datetime:
    """The first five-minute mark that is not before it."""
    return moment + (Month.of(moment).start - moment) % p.INTERVAL


@transaction.atomic
def declare_event(
    *,
    actor: User,
    programme: str,
    end: datetime,
    now: datetime,
    start: datetime | None = None,
    issued_at: datetime | None = None,
    load_zone: str = "",
    block: int | None = None,
    forecast_price: Decimal | None = None,
    audit_only: bool = False,
) -> Event:
    """By default the instruction is given now, and the reduction is due as soon as the programme's notice allows."""
    actor.require_role(OPERATOR)
    lock_market()
    issued_at = (issued_at or now).replace(second=0, microsecond=0)
    earliest = _on_the_interval(issued_at + p.NOTICE.get(Programme(programme), timedelta(0)))
    identity = {"start": start or earliest, "programme": programme, "load_zone": load_zone, "block": block}
    event = Event(
        **identity, end=end, issued_at=issued_at, audit=audit_only, forecast_price=forecast_price, declared_by=actor
    )
    if issued_at > now:
        raise Refusal({"issued_at": "Give the time at which the instruction was given. It cannot be still to come."})
    if event.start != _on_the_interval(event.start):
        raise Refusal({"start": "Give a five-minute mark."})
    if not earliest <= event.start <= issued_at + FURTHEST_AHEAD:
        since = f"from {show_time(earliest)}, which allows the programme's notice"
        raise Refusal({"start": f"Give a time {since}, and within a week of the instruction."})
    _require_valid_end(event, now)
    require(_checks(event))
    if Event.objects.filter(**identity).exists():
        raise Conflict(f"{event} has been declared already.")
    event.save()
    _announce(event, actor, "declared", now)
    return event


def _require_valid_end(event: Event, now: datetime) -> None:
    latest = min(event.start + LONGEST, Month.of(event.start).end)
    if not event.start < event.end <= latest or event.end != _on_the_interval(event.end):
        raise Refusal(
            {"end": f"Give a five-minute mark after {show_time(event.start)}, and no later than {show_time(latest)}."}
        )
    require_open(Month.of(event.start), now)


def _checks(event: Event) -> Iterator[Check]:
    yield running_check(eastern_date(event.start))
    if event.load_zone and event.block is not None:
        yield Check(False, "A block is a slice of the whole system, so give a Load Zone or a block", "III.E.3.1.2")
    if event.audit and event.programme in (Programme.PRICE, Programme.PILOT):
        yield Check(False, f"{event.get_programme_display()} has no audits", "III.E.5.3")
    if event.programme == Programme.PRICE and (terms := Terms.on(eastern_date(event.start))):
        is_high = (event.forecast_price or 0) >= terms.price_floor
        yield Check(
            is_high, f"An eligibility period needs a forecast price of at least {money(terms.price_floor)}", "III.E.4.1"
        )
    yield Check(assets_called(event).exists(), "It would call no enrolled asset")


def _lock(actor: User, event: Event) -> Event:
    actor.require_role(OPERATOR)
    lock_market()
    found: Event | None = Event.objects.filter(pk=event.pk).first()
    if found is None:
        raise Conflict(f"{event} has been cancelled.")
    return found


@transaction.atomic
def change_end(*, actor: User, event: Event, end: datetime, now: datetime) -> Event:
    event = _lock(actor, event)
    if event.end != end:
        event.end = end
        _require_valid_end(event, now)
        event.save(update_fields=["end"])
        _announce(event, actor, "changed", now)
    return event


@transaction.atomic
def cancel_event(*, actor: User, event: Event, reason: str, now: datetime) -> None:
    """For one declared in error: nothing is paid for it. To release providers early, change its end."""
    event = _lock(actor, event)
    require_open(Month.of(event.start), now)
    Event.objects.filter(pk=event.pk).delete()
    _announce(event, actor, "cancelled", now, reason)


def _announce(event: Event, actor: User, what: str, now: datetime, reason: str = "") -> None:
    assets, own = assets_called(event), defaultdict(list)
    remeasure(assets, eastern_date(event.start - p.LONGEST_NOTICE), now)
    times = f"from {show_time(event.start)} to {show_time(event.end)}"
    audit(actor, f"{what.capitalize()}: {event.get_programme_display()} {times}; {event.scope}", reason=reason, now=now)
    duty = "You may reduce, and be paid," if event.programme == Programme.PRICE else "Reduce"
    lines = [reason or f"{duty} {times}."]
    if event.programme == Programme.PILOT and (used := activations(event.start)).is_near_the_cap:
        lines.append(f"The pilot has had {used}. At 50, or 100 hours, you may opt out (III.E.8.2.5).")
    for asset in assets:
        own[asset.participant_id].append(str(asset))
    url = reverse("response:events") if what == "cancelled" else event.get_absolute_url()
    tell_companies(
        f"{event}: {what}", {company: ("\n".join([*lines, *names]), url) for company, names in own.items()}, now
    )
