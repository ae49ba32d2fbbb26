"""Day-ahead offers (III.E.2.2). They clear by themselves, once staff load the day-ahead prices."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction

from portal.accounts.models import User
from portal.dates import eastern_date, eastern_time, show_day, show_time
from portal.errors import Refusal
from portal.market.selectors import deadline_check
from portal.numbers import floor_mw
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from qualification.assurance.credit import good_standing
from settlement.load_response.measuring import measurers
from settlement.load_response.models import Asset, Curtailment, DayAheadOffer, Terms, ZonalPrice
from settlement.load_response.rights import lock_own
from settlement.rules.response import parameters as p
from settlement.rules.response.baselines import day_type
from settlement.rules.shortages import Stretch

SECTION = "III.E.2.2"
FURTHEST_AHEAD = timedelta(days=31)


@transaction.atomic
def make_offer(
    *, actor: User, asset: Asset, start: datetime, end: datetime, mw: Decimal, price: Decimal, now: datetime
) -> list[DayAheadOffer]:
    """It takes the place of any earlier offer for the same hours."""
    asset, day = lock_own(actor, asset), eastern_date(start)
    if any(moment != moment.replace(minute=0, second=0, microsecond=0) for moment in (start, end)):
        raise Refusal("An offer starts and ends on the hour.")
    if not start < end <= eastern_time(day + timedelta(days=1)):
        raise Refusal({"end": "Give a later hour of the same day, or the midnight that ends it."})
    if start > now + FURTHEST_AHEAD:
        raise Refusal({"start": f"Offer at most {FURTHEST_AHEAD.days} days ahead."})
    require(still_open(asset, day, now))
    require(_checks(asset, day, mw, price, now))
    DayAheadOffer.objects.filter(asset=asset, hour_start__gte=start, hour_start__lt=end).delete()
    DayAheadOffer.objects.bulk_create(
        DayAheadOffer(asset=asset, hour_start=hour, mw=mw, price=price, entered_at=now)
        for hour in Stretch(start, end).hours()
    )
    terms = f"{figures.mw(mw)} MW at {figures.money(price)}/MWh"
    audit(actor, f"Offered {asset}: {terms}, from {show_time(start)} to {show_time(end)}", now=now)
    return list(
        DayAheadOffer.objects.filter(asset=asset, hour_start__gte=start, hour_start__lt=end)
        .with_prices()
        .order_by("hour_start")
    )


def _hours_of(day: date) -> dict[str, datetime]:
    return {"hour_start__gte": eastern_time(day), "hour_start__lt": eastern_time(day + timedelta(days=1))}


def still_open(asset: Asset, day: date, now: datetime) -> Iterator[Check]:
    yield deadline_check(DayAheadOffer.deadline_for(day), now, SECTION)
    if ZonalPrice.objects.filter(load_zone=asset.load_zone, **_hours_of(day)).exclude(day_ahead=None).exists():
        yield Check(False, f"The day-ahead market has cleared for {show_day(day)}", SECTION)


def _checks(asset: Asset, day: date, mw: Decimal, price: Decimal, now: datetime) -> Iterator[Check]:
    terms = Terms.on(day)
    if not (terms and terms.has_day_ahead):
        yield Check(False, f"The day-ahead programme does not run on {show_day(day)}", "III.E.2.1")
        return
    yield Check(asset.is_enrolled_on(day), f"{asset.name} is not enrolled on {show_day(day)}")
    yield Check(
        not asset.late_reporting, "An asset that reports late cannot offer, as this needs daily data", "III.E.2.3"
    )
    yield good_standing(asset.participant, now)
    most = asset.mw if asset.has_baseline else asset.mw * (asset.response_percent or 0) / 100
    yield Check(
        p.SMALLEST_MW <= mw <= most,
        f"Offer from 0.100 MW to the {figures.mw(floor_mw(most))} MW that it can give",
        SECTION,
    )
    prices = f"Offer from {figures.money(terms.lowest_offer)} to {figures.money(terms.highest_offer)} per MWh"
    yield Check(terms.lowest_offer <= price <= terms.highest_offer, prices, SECTION)
    is_curtailed = Curtailment.objects.filter(asset=asset, first_day__lte=day, last_day__gte=day).exists()
    yield Check(not is_curtailed, f"{asset.name} is curtailed on {show_day(day)}", "III.8.3(c)")
    if asset.has_baseline:
        [measurer], kind = measurers(Asset.objects.filter(pk=asset.pk), day, day), day_type(day)
        established = measurer.baselines.established_on(kind)
        is_ready = established is not None and (day - established).days >= p.DAYS_OF_BASELINE_BEFORE_AN_OFFER
        needs = f"It needs a {kind} baseline two days ahead, from {kind.days_averaged} complete such days in a row"
        yield Check(is_ready, needs, "III.8.2(c)")


@transaction.atomic
def withdraw_offers(*, actor: User, offer: DayAheadOffer, now: datetime) -> None:
    """Every hour that its asset offered for that day."""
    asset = lock_own(actor, offer.asset)
    require(still_open(asset, offer.day, now))
    if DayAheadOffer.objects.filter(asset=asset, **_hours_of(offer.day)).delete()[0]:
        audit(actor, f"Withdrew the offers of {asset} for {show_day(offer.day)}", now=now)
