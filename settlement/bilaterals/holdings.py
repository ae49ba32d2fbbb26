"""What each party holds, read once for however many deals are checked against it."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Sum

from portal.accounts.models import Organisation
from portal.batches import Batch, grouped
from portal.dates import Month, eastern_date
from portal.market.models import ObligationEntry, Outage, Resource
from portal.numbers import NO_MW, ZERO
from portal.prepared import prepared
from portal.vocabulary import Source
from portal.workflow.definition import Check
from qualification.assurance.credit import standing_check, suspended_at
from qualification.monitoring.models import Commitment
from qualification.monitoring.obligations import awards_of, bar_among, is_unbuilt_among
from qualification.schedules.market_data import market_data
from qualification.sponsors.checks import not_yet_participants
from settlement.availability.models import Finding
from settlement.bilaterals.models import Bilateral, Side
from settlement.inputs.models import Export, ScoreTransfer, Supplement
from settlement.inputs.scoring import ScoreMonth
from settlement.inputs.workings import LoadMonth, load_months

# A change to a position: by what is held, who holds it and when.
Changes = Mapping[tuple[str, Hashable, Hashable], Decimal]
OBLIGATION, LOAD, SOLD, SUPPLIED = "obligation", "load", "sold", "supplied"

_shared: ContextVar["Holdings | None"] = ContextVar("holdings", default=None)


@prepared
def _ledger(resources: set[int]) -> QuerySet[ObligationEntry]:
    return ObligationEntry.objects.filter(resource__in=resources).order_by()


def _entries(resources: set[int]) -> dict[int, list[ObligationEntry]]:
    return grouped(_ledger(resources), lambda row: row.resource_id, resources)


def _has_an_outage(month: Month, resources: set[int]) -> dict[int, bool]:
    out = set(Outage.objects.during(month).filter(resource__in=resources).values_list("resource", flat=True))
    return {resource: resource in out for resource in resources}


def _exports(codes: set[str]) -> dict[str, list[Export]]:
    return grouped(Export.objects.filter(resource__in=codes), lambda row: row.resource, codes)


def _awards(codes: set[str]) -> dict[str, list[Commitment]]:
    return grouped(awards_of(codes), lambda award: award.entry.code, codes)


def _supplements(codes: set[str]) -> dict[str, list[Supplement]]:
    return grouped(Supplement.objects.filter(from_resource__in=codes), lambda row: row.from_resource, codes)


@prepared
def _kinds_of_limit(resources: set[int]) -> QuerySet[Any]:
    """Most resources have none but their ledger, and one query says so."""
    code = OuterRef("code")
    limits = {
        "has_outages": Outage.objects.filter(resource=OuterRef("pk")),
        "has_exports": Export.objects.filter(resource=code),
        "has_supplements": Supplement.objects.filter(from_resource=code),
        "is_project": Commitment.objects.filter(proposal__entry__code=code),
        "has_findings": Finding.objects.filter(resource=code),
    }
    found = {name: Exists(rows) for name, rows in limits.items()}
    return Resource.objects.filter(pk__in=resources).order_by().values("pk", **found)


@prepared
def _bars_on(companies: set[str], now: datetime, today: date) -> QuerySet[Any]:
    is_outside = Exists(not_yet_participants(today).filter(organisation=OuterRef("pk")))
    is_suspended = Exists(suspended_at(now).filter(company=OuterRef("pk")))
    return Organisation.objects.filter(pk__in=companies).values("pk", is_outside=is_outside, is_suspended=is_suspended)


def _by_key(rows: list[dict[str, Any]]) -> dict[Any, dict[str, Any]]:
    return {row["pk"]: row for row in rows}


def _score_transfers(side: str, codes: set[str]) -> dict[str, dict[datetime, Decimal]]:
    moved: dict[str, dict[datetime, Decimal]] = {code: {} for code in codes}
    transfers = ScoreTransfer.objects.filter(**{f"{side}__in": codes})
    for code, start, mw in transfers.values_list(side, "interval_start").annotate(Sum("mw")):
        moved[code][start] = mw
    return moved


class Holdings:
    def __init__(self, deals: Collection[Bilateral] = (), resources: Collection[Resource] = ()) -> None:
        """Name the deals and resources that will be asked about, and each table is read once for them all."""
        # What deals that are not yet approved would change. The review queue fills it in as it goes down.
        self.assumed: dict[tuple[str, Hashable, Hashable], Decimal] = defaultdict(Decimal)
        resources = [*resources, *(deal.resource(side) for deal in deals if deal.transferring_id for side in Side)]
        keys, codes = [resource.pk for resource in resources], [resource.code for resource in resources]
        self._entries = Batch(_entries, keys)
        self._outages = cache(lambda month: Batch(partial(_has_an_outage, month), keys))
        self._exports, self._supplements = Batch(_exports, codes), Batch(_supplements, codes)
        self._awards, self._poor_performers = Batch(_awards, codes), cache(market_data().poor_performers)
        self._limits = Batch(lambda wanted: _by_key(_kinds_of_limit(wanted)), keys)
        companies = {deal.party(side).pk for deal in deals for side in Side}
        self._companies = cache(
            lambda now: Batch(lambda wanted: _by_key(_bars_on(wanted, now, eastern_date(now))), companies)
        )
        self._sold = Batch(partial(_score_transfers, "from_resource"), codes)
        self._bought = Batch(partial(_score_transfers, "to_resource"), codes)
        self._load_months, self._score_month = cache(load_months), cache(ScoreMonth)

    @classmethod
    def current(cls) -> "Holdings":
        return _shared.get() or cls()

    @contextmanager
    def shared(self) -> Iterator["Holdings"]:
        """Every check in the block reads these. An approval reads its own."""
        token = _shared.set(self)
        try:
            yield self
        finally:
            _shared.reset(token)

    def assume(self, changes: Changes) -> None:
        for key, mw in changes.items():
            self.assumed[key] += mw

    @contextmanager
    def supposing(self, changes: Changes) -> Iterator[None]:
        before = self.assumed.copy()
        self.assume(changes)
        try:
            yield
        finally:
            self.assumed = before

    def is_participant(self, company: Organisation, now: datetime) -> bool:
        return not self._companies(now)[company.pk]["is_outside"]

    def standing(self, company: Organisation, now: datetime) -> Check:
        return standing_check(company, is_suspended=self._companies(now)[company.pk]["is_suspended"])

    def bar(self, resource: Resource) -> Check | None:
        limits = self._limits[resource.pk]
        awards = self._awards[resource.code] if limits["is_project"] else ()
        return bar_among(resource, awards, self._poor_performers() if limits["has_findings"] else ())

    def is_unbuilt(self, resource: Resource, day: date) -> bool:
        return self._limits[resource.pk]["is_project"] and is_unbuilt_among(resource, self._awards[resource.code], day)

    def has_outage(self, resource: Resource, month: Month) -> bool:
        return self._limits[resource.pk]["has_outages"] and self._outages(month)[resource.pk]

    def booked(self, resource: Resource, month: Month, source: Source | None = None) -> Decimal:
        rows = (row for row in self._entries[resource.pk] if row.first_month <= month <= row.last_month)
        return sum((row.mw for row in rows if source in (None, row.source)), NO_MW)

    def obligation(self, resource: Resource, month: Month) -> Decimal:
        return self.booked(resource, month) + self.assumed[OBLIGATION, resource.pk, month]

    def exported(self, resource: Resource, month: Month) -> Decimal:
        rows = self._exports[resource.code] if self._limits[resource.pk]["has_exports"] else ()
        return sum((row.mw for row in rows if row.first_month <= month <= row.last_month), ZERO)

    def unobligated(self, resource: Resource, month: Month) -> Decimal:
        """Capacity that an export freed is not counted (III.13.5.1(c))."""
        return resource.qualified_mw(month) - self.obligation(resource, month) - self.exported(resource, month)

    def supplied(self, resource: Resource, day: date) -> Decimal:
        rows = self._supplements[resource.code] if self._limits[resource.pk]["has_supplements"] else ()
        booked = sum((row.mw for row in rows if row.date == day), ZERO)
        return booked + self.assumed.get((SUPPLIED, resource.pk, day), 0)

    def load_month(self, month: Month) -> LoadMonth | None:
        return self._load_months(month.period).get(month)

    def load_obligation(self, company: str, zone: str, month: Month) -> Decimal | None:
        """None until the month's peak contributions are loaded."""
        if (loads := self.load_month(month)) is None:
            return None
        return loads.obligations.get((company, zone), NO_MW) + self.assumed[LOAD, (company, zone), month]

    def score_month(self, month: Month) -> ScoreMonth:
        return self._score_month(month)

    def sold(self, resource: Resource, start: datetime) -> Decimal:
        return self._sold[resource.code].get(start, ZERO) + self.assumed.get((SOLD, resource.pk, start), ZERO)

    def bought(self, resource: Resource, start: datetime) -> Decimal:
        return self._bought[resource.code].get(start, ZERO)
