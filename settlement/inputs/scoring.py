"""Scores in a month that need not be settled yet. Only the balancing ratios take every reading, so those are kept."""

from datetime import datetime
from decimal import Decimal
from functools import cache, cached_property, partial
from typing import NamedTuple

from django.db.models import Count, Max, Q

from portal.accounts.models import Organisation
from portal.dates import Month, months_of
from portal.market.models import ObligationEntry, Resource
from portal.numbers import Fraction, floor_mw
from portal.tables.reader import TableSet
from portal.tables.schema import Table
from settlement.files import response_tables as r
from settlement.files import tables as t
from settlement.files.market import engine_input
from settlement.inputs.catalogue import read_stored, store_of
from settlement.inputs.changes import market_stamp, until_the_market_changes
from settlement.inputs.leads import leads_in, led_by
from settlement.rules.book import Book
from settlement.rules.errors import CannotSettle
from settlement.rules.month import ObligationMonth
from settlement.rules.performance import performance_rate
from settlement.rules.readings import Readings
from settlement.rules.scarcity import Conditions, ZoneInterval, balancing_ratios, conditions_by_interval
from settlement.rules.scores import Scoring

_OF_THE_PERIOD = (t.PERIODS, t.ZONES, t.RESOURCES, t.LEAD_CHANGES)
_OF_THE_MONTH = (t.SCARCITY, t.PERFORMANCE)
# Not the ledger, which every approved trade writes to. Only the month's own entries count.
_TABLES = (*_OF_THE_PERIOD, *_OF_THE_MONTH, r.ASSETS, r.REDUCTIONS)
# Where each table that is about resources names its own.
_RESOURCE_FIELDS = {
    t.RESOURCES: "code",
    t.OBLIGATIONS: "resource__code",
    t.LEAD_CHANGES: "resource",
    t.PERFORMANCE: "resource",
    r.ASSETS: "capacity_resource",
    r.REDUCTIONS: "asset__capacity_resource",
}


class _Scarcity(NamedTuple):
    conditions: dict[datetime, Conditions]
    ratios: dict[ZoneInterval, Fraction]
    rate: Fraction


def _entries_in(month: Month) -> Q:
    return Q(first_month__range=(months_of(month.period)[0], month), last_month__gte=month)


def _wanted(month: Month) -> dict[Table, Q]:
    months = months_of(month.period)
    return {
        **{table: store_of(table).during(months[0], months[-1]) for table in _OF_THE_PERIOD},
        **{table: store_of(table).during(month, month) for table in _OF_THE_MONTH},
        t.OBLIGATIONS: _entries_in(month),
        r.ASSETS: ~Q(capacity_resource=""),
        r.REDUCTIONS: Q(interval_start__gte=month.start, interval_start__lt=month.end)
        & ~Q(asset__capacity_resource=""),
    }


def _read(month: Month, wanted: dict[Table, Q]) -> ObligationMonth:
    return ObligationMonth(engine_input(TableSet(read_stored(wanted))), month)


def _ledger_mark(month: Month) -> dict[str, int | None]:
    """Entries are only ever added. Their highest ID tells them from as many that were rolled back."""
    return ObligationEntry.objects.filter(_entries_in(month)).aggregate(Count("pk"), Max("pk"))


def _scarcity(month: Month) -> _Scarcity | CannotSettle:
    """A fault may take as long to find as the ratios, so is kept too."""
    try:
        whole = _read(month, _wanted(month))
        conditions = conditions_by_interval(whole)
        ratios = balancing_ratios(whole, conditions, Readings(whole, conditions).load())
        return _Scarcity(conditions, ratios, performance_rate(whole.period))
    except CannotSettle as fault:
        return fault


class ScoreMonth:
    """Raises CannotSettle when the month's data give no scores."""

    def __init__(self, month: Month) -> None:
        self._month = month
        self._of_company = cache(self._kept_scores)
        ledger = _ledger_mark(month)
        self._stamp = market_stamp(_TABLES), ledger  # scores that rest on these ratios are kept no longer than they
        scarcity = until_the_market_changes(f"scarcity-{month}", partial(_scarcity, month), ledger, tables=_TABLES)
        if isinstance(scarcity, CannotSettle):
            raise scarcity
        self.conditions, self._ratios, self.rate = scarcity

    @cached_property
    def _leads(self) -> dict[str, str]:
        return leads_in(self._month)

    def lead_of(self, resource: Resource) -> str:
        return self._leads.get(resource.code, resource.participant_id)

    def scores(self, resource: Resource) -> dict[datetime, Decimal]:
        """Before transfers and rounded down, in each interval in which it has one."""
        return self._of_company(self.lead_of(resource))[resource.code]

    def _kept_scores(self, company: str) -> dict[str, dict[datetime, Decimal]]:
        key = f"scores-{self._month}-{company}"
        return until_the_market_changes(key, partial(self._scores, company), self._stamp, tables=_TABLES)

    def _scores(self, company: str) -> dict[str, dict[datetime, Decimal]]:
        """A company's imports are pooled, so its resources are scored together."""
        own = led_by(Organisation(pk=company), self._month)
        codes, wanted = list(own.values_list("code", flat=True)), _wanted(self._month)
        for table, field in _RESOURCE_FIELDS.items():
            wanted[table] &= Q((f"{field}__in", codes))
        wanted[t.PERFORMANCE] &= Q(interval_start__in=list(self.conditions))
        scoring = Scoring(_read(self._month, wanted), self.conditions, Book(), self._ratios)
        return {code: {start: floor_mw(mw) for start, mw in scoring.own_scores(code).items()} for code in codes}
