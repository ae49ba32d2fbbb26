"""The demo's load response: an asset in each programme, their meter data, and a month of events."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from io import BytesIO
from math import pi, sin
from random import Random
from typing import Any

from django.core.files.base import ContentFile

from demo import companies as c
from demo.market import SOUTHEAST, fleet, traded_months
from portal.accounts.models import User
from portal.dates import EASTERN, Month, eastern_date, eastern_time
from portal.tables.schema import Table
from portal.tables.sources import Sheet
from portal.tables.writer import table_csv
from portal.vocabulary import CurtailmentKind, LoadZone, Programme, ResourceType
from portal.workflow.documents import attach_document
from portal.workflow.services import edit_record, make_move
from settlement.files import response_tables as r
from settlement.load_response.curtailments import record_curtailment
from settlement.load_response.enrolling import ENROLMENTS, start_enrolment
from settlement.load_response.events import assets_called, declare_event
from settlement.load_response.meter_data import load_meter_data
from settlement.load_response.models import Asset, DayAheadOffer, Enrolment, Event, PilotOffer
from settlement.load_response.models.requests import ANALYSIS, INVOICES, next_seasons
from settlement.load_response.offers import make_offer
from settlement.load_response.pilot import hold_draw, offer_to_pilot
from settlement.load_response.terms import set_terms
from settlement.metering.services import load_table
from settlement.rules.hours import is_working_day
from settlement.rules.response.dispatches import intervals
from settlement.rules.response.meters import starts_of
from settlement.rules.response.parameters import DEMAND_PROGRAMMES, HOUR
from settlement.rules.shortages import Stretch

ZONE = LoadZone.SEMA
DAYS_OF_HISTORY = 25


def seed(people: Mapping[str, User], now: datetime) -> None:
    """The month before last has the events, and is issued. Last month has one that meets a scarcity."""
    today, desk = Month.of(now), _Desk(people)
    month = today.plus(-2)
    season = next(first for first in reversed(next_seasons(month.plus(-12).first_day)) if first <= month)
    opened = season.plus(-1).start
    set_terms(
        actor=people["settlements"], month=Month.of(opened), last_day=traded_months(today)[-1].last_day, now=opened
    )
    _load_months(people["settlements"], Month.of(opened).through(traded_months(today)[-1]), opened)

    resource = next(plant for plant in fleet() if plant.type == ResourceType.ACTIVE_DEMAND and plant.zone == SOUTHEAST)
    mill = desk.enrol("Wrenfield Paper Mill", Programme.THIRTY_MINUTE, 3000, opened)
    offer_to_pilot(actor=desk.provider, asset=mill, season=season, now=opened, **_PILOT_TERMS)
    hold_draw(
        actor=people["reviewer"], season=season, goals={PilotOffer.Category.LOAD: Decimal(20)}, fills=False, now=opened
    )
    kw = int(resource.obligation_mw * 1000)
    steel = desk.enrol("Harbor Steel Works", Programme.TWO_HOUR, kw, month.start, capacity_resource=resource.code)
    stores = desk.enrol("Bayside Supermarkets", Programme.PRICE, 450, month.start, late_reporting=False)
    desk.enrol("Cape Thermostat Network", Programme.PROFILED, 10_000, month.start, response_percent=Decimal(50))
    meters = [mill, steel, stores]
    desk.upload(meters, month.first_day - timedelta(days=DAYS_OF_HISTORY), month.first_day, month.start)

    days = list(filter(is_working_day, (eastern_time(month.first_day.replace(day=day), 14) for day in range(8, 20))))
    desk.declare(Programme.THIRTY_MINUTE, days[0], 1.5)
    desk.declare(Programme.PROFILED, days[0], 3, load_zone=ZONE)
    desk.declare(Programme.PRICE, days[1], 4, forecast_price=Decimal(165))
    desk.declare(Programme.PILOT, days[2], 1)
    desk.declare(Programme.TWO_HOUR, eastern_time(today.plus(-1).first_day.replace(day=9), 17), 2, block=steel.block)
    terms: dict[str, Any] = {"actor": desk.provider, "asset": mill, "mw": Decimal("2.5"), "price": Decimal(100)}
    make_offer(start=days[3], end=days[3] + 3 * HOUR, now=days[1], **terms)
    _load_prices(people["settlements"], now)
    desk.upload(meters, month.first_day, eastern_date(now), now)

    soon = eastern_date(now) + timedelta(days=10)
    record_curtailment(
        actor=desk.provider, asset=stores, kind=CurtailmentKind.SCHEDULED, first_day=soon, last_day=soon, now=now
    )
    offer_to_pilot(actor=desk.provider, asset=mill, season=next_seasons(eastern_date(now))[0], now=now, **_PILOT_TERMS)
    for name, outcome, reason in (
        ("Quarry Road Cold Store", "request_information", "The invoice is for another site."),
        ("Eastfield Mall", "reject", "Another provider has enrolled this account."),
    ):
        enrolment = desk.submit(name, Programme.TWO_HOUR, 400, now)
        make_move(ENROLMENTS, enrolment, outcome, actor=desk.reviewer, reason=reason, now=now)
    desk.submit("Northgate Data Center", Programme.THIRTY_MINUTE, 1200, now)


_PILOT_TERMS: dict[str, Any] = {"category": PilotOffer.Category.LOAD, "mw": Decimal(3), "is_in_forward_reserve": False}


class _Desk:
    def __init__(self, people: Mapping[str, User]) -> None:
        self.provider, self.reviewer, self.random = people["provider"], people["reviewer"], Random(4)

    def submit(self, name: str, programme: Programme, kw: int, at: datetime, **answers: Any) -> Enrolment:
        acting: dict[str, Any] = {"actor": self.provider, "now": at}
        draft, is_profiled = start_enrolment(programme=programme, **acting), programme == Programme.PROFILED
        customer = {"name": name, "account": f"51-{draft.pk:05}", "kw": kw}
        answers |= {"name": name, "load_zone": ZONE, "first_day": eastern_date(at), "has_interval_meters": True}
        answers |= {"is_market_participant": True, "is_generating_asset": False}
        if not is_profiled:
            customer |= {"installation_cost": Decimal(2600), "has_lan": True}
            answers |= {"has_communication_system": True, "maximum_load_mw": Decimal(kw) / 500}
        edit_record(ENROLMENTS, draft, {**answers, "customers": [customer]}, **acting)
        kind = ANALYSIS if is_profiled else INVOICES
        attach_document(
            ENROLMENTS, draft, kind=kind, file=ContentFile(f"For {name}.".encode(), f"{kind}.txt"), **acting
        )
        submitted: Enrolment = make_move(ENROLMENTS, draft, "submit", **acting)
        return submitted

    def enrol(self, name: str, programme: Programme, kw: int, at: datetime, **answers: Any) -> Asset:
        enrolment = self.submit(name, programme, kw, at, **answers)
        block = {"block": 1} if programme in DEMAND_PROGRAMMES else {}
        make_move(ENROLMENTS, enrolment, "approve", actor=self.reviewer, answers=block, now=at)
        return Asset.objects.get(enrolment=enrolment)

    def declare(self, programme: Programme, start: datetime, hours: float, **scope: Any) -> None:
        notice = 2 * HOUR if programme == Programme.TWO_HOUR else HOUR / 2
        declare_event(
            actor=self.reviewer, programme=programme, start=start, end=start + hours * HOUR, now=start - notice, **scope
        )

    def upload(self, assets: list[Asset], first: date, until: date, at: datetime) -> None:
        days = [first + timedelta(days=later) for later in range((until - first).days)]
        rows = (row for asset in assets for row in self._readings(asset, days))
        file = BytesIO("\n".join(["interval_start,asset,mw", *rows]).encode())
        load_meter_data(actor=self.provider, name="meters.csv", file=file, now=at)

    def _readings(self, asset: Asset, days: list[date]) -> Iterator[str]:
        """Highest in the afternoon, and nine tenths of the enrolled MW lower whenever it is called."""
        called = (event for event in Event.objects.all() if assets_called(event).contains(asset))
        stretches = [(event.start, event.end) for event in called]
        stretches += [(row.hour_start, row.hour_start + HOUR) for row in DayAheadOffer.objects.filter(asset=asset)]
        reducing, size = {start for stretch in stretches for start in intervals(*stretch)}, float(asset.mw)
        for day in days:
            weather = self.random.uniform(0.94, 1.06)
            for place, start in enumerate(starts_of(day)):
                shape = 1.3 + 0.3 * sin(2 * pi * (place / 288 - 0.35)) + self.random.uniform(-0.02, 0.02)
                mw = size * (shape * weather - 0.9 * (start in reducing))
                yield f"{start.isoformat()},{asset.code},{mw:.3f}"


def _load(actor: User, table: Table, rows: Iterable[Mapping[str, Any]], at: datetime) -> None:
    sheet = Sheet(table.name, table.name, partial(table_csv, table, table.frame(rows)))
    load_table(actor=actor, table=table.name, sheets=[sheet], now=at)


def _load_months(actor: User, months: list[Month], at: datetime) -> None:
    prices = {"load_zone": ZONE, "reserve_price": "6.25", "strike_price": 180}
    _load(actor, r.RESERVE_PRICES, ({"month": month, **prices} for month in months), at)
    bases = (
        {"month": month, "participant": load, "load_zone": ZONE}
        | {"load_mwh": 90_000 * share, "deviation_mwh": 700 * (5 - share), "administrative_charges": 61_000 * share}
        for month in months
        for share, load in enumerate(list(c.LOADS)[:3], 1)
    )
    _load(actor, r.COST_BASES, bases, at)


def _load_prices(actor: User, at: datetime) -> None:
    """They rise through the afternoon, past some of the programmes' minimums."""
    hours = {hour for event in Event.objects.all() for hour in Stretch(event.start, event.end).hours()}
    hours |= set(DayAheadOffer.objects.values_list("hour_start", flat=True))
    rises = {hour: hour.astimezone(EASTERN).hour - 14 for hour in hours}
    rows = (
        {"hour_start": hour, "load_zone": ZONE, "day_ahead": 105 + 25 * n, "real_time": 85 + 120 * n}
        for hour, n in rises.items()
    )
    _load(actor, r.ZONAL_PRICES, rows, at)
