"""What each party holds, read once for however many deals are checked against it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from django.db.models import Sum

from portal.dates import Month
from portal.market.models import Resource
from portal.market.selectors import Position, positions
from portal.numbers import Fraction, floor_mw
from settlement.inputs.models import Export, ScoreTransfer, Supplement
from settlement.inputs.workings import LoadMonth, ScoreMonth, load_months

# A change to a position: by what is held, who holds it and when.
Changes = Mapping[tuple[str, Hashable, Hashable], Decimal]
OBLIGATION, LOAD, SOLD, SUPPLIED = "obligation", "load", "sold", "supplied"

_shared: ContextVar["Holdings | None"] = ContextVar("holdings", default=None)


def _positions(resource: Resource) -> dict[Month, Position]:
    return {position.month: position for position in positions(resource.period, [resource])}


def _exports(code: str) -> list[Export]:
    return list(Export.objects.filter(resource=code))


def _score_transfers(**side: str) -> dict[datetime, Decimal]:
    return defaultdict(Decimal, ScoreTransfer.objects.filter(**side).values_list("interval_start").annotate(Sum("mw")))


def _supplements(code: str) -> dict[date, Decimal]:
    return defaultdict(Decimal, Supplement.objects.filter(from_resource=code).values_list("date").annotate(Sum("mw")))


class Holdings:
    def __init__(self) -> None:
        # What deals that are not yet approved would change. The review queue fills it in as it goes down.
        self.assumed: dict[tuple[str, Hashable, Hashable], Decimal] = defaultdict(Decimal)
        self._positions, self._exports = cache(_positions), cache(_exports)
        self._score_transfers, self._supplements = cache(_score_transfers), cache(_supplements)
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

    def position(self, resource: Resource, month: Month) -> Position:
        return self._positions(resource)[month]

    def obligation(self, resource: Resource, month: Month) -> Decimal:
        return self.position(resource, month).obligation_mw + self.assumed[OBLIGATION, resource.pk, month]

    def exported(self, resource: Resource, month: Month) -> Decimal:
        rows = self._exports(resource.code)
        return sum((row.mw for row in rows if row.first_month <= month <= row.last_month), Decimal(0))

    def unobligated(self, resource: Resource, month: Month) -> Decimal:
        """Capacity that an export freed is not counted (III.13.5.1(c))."""
        return resource.qualified_mw(month) - self.obligation(resource, month) - self.exported(resource, month)

    def supplied(self, resource: Resource, day: date) -> Decimal:
        return self._supplements(resource.code)[day] + self.assumed[SUPPLIED, resource.pk, day]

    def load_month(self, month: Month) -> LoadMonth | None:
        return self._load_months(month.period).get(month)

    def load_obligation(self, company: str, zone: str, month: Month) -> Decimal | None:
        """None until the month's peak contributions are loaded."""
        if (loads := self.load_month(month)) is None:
            return None
        position = loads.positions.get((company, zone))
        return floor_mw(position.obligation if position else Fraction(0)) + self.assumed[LOAD, (company, zone), month]

    def score_month(self, month: Month) -> ScoreMonth:
        return self._score_month(month)

    def sold(self, resource: Resource, start: datetime) -> Decimal:
        return self._score_transfers(from_resource=resource.code)[start] + self.assumed[SOLD, resource.pk, start]

    def bought(self, resource: Resource, start: datetime) -> Decimal:
        return self._score_transfers(to_resource=resource.code)[start]
