import hashlib
from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import datetime

from django.db.models import QuerySet

from portal.dates import Month, months_of
from portal.long_lists import StoredRows
from portal.market.models import ObligationEntry
from portal.tables.reader import TableSet
from settlement.files.market import market_files, with_late_transfers, without_late_transfers
from settlement.files.tables import PARTICIPANTS, PERFORMANCE
from settlement.inputs.changes import remember, until_the_market_changes
from settlement.inputs.selectors import market_through, readings_stamp
from settlement.runs.dates import last_correction
from settlement.runs.models import Line, Run


def inputs_digest(files: Mapping[str, bytes]) -> str:
    """Changes when any amount could. The list of participants' names bears on none."""
    digest = hashlib.sha256()
    for name, content in files.items():
        if name != f"{PARTICIPANTS.name}.csv":
            digest.update(content)
    return digest.hexdigest()


def digest_without_readings(files: Mapping[str, bytes]) -> str:
    return inputs_digest({name: content for name, content in files.items() if name != f"{PERFORMANCE.name}.csv"})


def present_inputs(month: Month, *, resettling: bool, with_readings: bool = True) -> TableSet:
    market = market_through(month, with_readings=with_readings)
    return with_late_transfers(market) if resettling else without_late_transfers(market, month)


def is_unchanged_since(run: Run, *, resettling: bool) -> bool:
    """The readings are most of a market, and are read only if a load has touched them."""
    with_readings = readings_stamp(run.month) != run.readings_stamp
    files = market_files(present_inputs(run.month, resettling=resettling, with_readings=with_readings))
    if with_readings:
        return inputs_digest(files) == run.inputs_digest
    return digest_without_readings(files) == run.digest_without_readings


def has_current_inputs(run: Run) -> bool:
    return is_unchanged_since(run, resettling=bool(run.previous_id))


def remember_as_current(run: Run, stamp: int | None) -> None:
    remember(f"current-{run.pk}", stamp, answer=True)


def seems_current(run: Run) -> bool:
    return until_the_market_changes(f"current-{run.pk}", lambda: has_current_inputs(run))


def needs_resettling(month: Month) -> bool:
    standing = Run.objects.standing_for(month)
    return standing is not None and not is_unchanged_since(standing, resettling=True)


def issued_months_with_changed_data(periods: Collection[str]) -> list[Month]:
    months = Run.objects.issued().filter(period__in=periods).order_by("month").values_list("month", flat=True)
    return list(filter(needs_resettling, months))


def closed_months(now: datetime) -> set[Month]:
    """Past the Correction Limit (III.3.6.1). A month first issued after its limit is history, and never closes.

    An earlier month of the period closes with it, as the stop-loss builds on that.
    """
    issued = Run.objects.issued().values_list("month", "issued_at")
    closed = {month for month, issued_at in issued if issued_at and issued_at <= last_correction(month) < now}
    return closed | {earlier for month in closed for earlier in months_of(month.period) if earlier < month}


def _obligated_months() -> set[Month]:
    terms = ObligationEntry.objects.order_by().values_list("first_month", "last_month").distinct()
    ends: dict[str, list[Month]] = defaultdict(list)
    for first, last in until_the_market_changes("obligated-terms", lambda: list(terms)):
        ends[first.period] += first, last
    return {month for months in ends.values() for month in min(months).through(max(months))}


def unissued_months() -> list[Month]:
    """The months within each period's obligations that have no statements, earliest first."""
    return sorted(_obligated_months() - set(Run.objects.issued().values_list("month", flat=True)))


def months_due(now: datetime) -> list[Month]:
    """The ended months that lack statements. History is left out: months before the first issue, or before a gap."""
    ended = {month for month in _obligated_months() if month.end <= now}
    since_gap = max((month for month in ended if month.plus(-1) not in ended), default=Month.of(now))
    issued = set(Run.objects.issued().filter(month__gte=since_gap).values_list("month", flat=True))
    return sorted(month for month in ended - issued if month > min(issued)) if issued else sorted(ended)[-1:]


def with_kept_count(lines: QuerySet[Line]) -> StoredRows:
    """Lines come only as a run completes, and more people see them only as it is issued."""
    runs = list(Run.objects.values_list("pk", "completed_at", "issued_at"))
    key = f"lines-{lines.query.sql_with_params()}"
    return StoredRows(lines, until_the_market_changes(key, lines.count, runs, tables=[PARTICIPANTS]))
