"""What a month lacks before it is run: in its data, and in what people have yet to do."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

from portal.dates import Month, months_of, show_time
from portal.market.models import Period
from qualification.delists.models import Bid
from qualification.monitoring.models import Commitment
from settlement.bilaterals.models import Kind
from settlement.bilaterals.timing import confirmed_in_time, initial_deadline, usual_deadline
from settlement.files.market import engine_input
from settlement.inputs.models import Retention, TransmissionWait
from settlement.inputs.plausibility import doubts
from settlement.rules.readiness import Gap, gaps
from settlement.runs.models import Run
from settlement.runs.selectors import months_due, present_inputs

# What else people have yet to do for a month. A higher app adds to these from its `hooks`.
CYCLE_WARNINGS: list[Callable[[Month], Iterable[str]]] = []


def readiness(month: Month, now: datetime) -> list[Gap]:
    if not Period.objects.filter(pk=month.period).exists():
        return [Gap(f"{month.name} is in period {month.period}, which has not been loaded.", True)]
    is_issued = bool(Run.objects.standing_for(month))
    tables = present_inputs(month, resettling=is_issued)
    found = [*gaps(engine_input(tables), month), *(Gap(doubt, False) for doubt in doubts(tables, month))]
    notes = [] if is_issued else [*cycle_warnings(month, now), *_bars_to_issue(month, now)]
    return [*found, *(Gap(note, False) for note in notes)]


def _bars_to_issue(month: Month, now: datetime) -> Iterator[str]:
    if now <= (deadline := usual_deadline(month)):
        yield f"Bilaterals may come until {show_time(deadline)}, so a run before then is only a preview."
    if waiting := confirmed_in_time(month):
        yield f"A reviewer has yet to decide on {', '.join(map(str, waiting))}."


def cycle_warnings(month: Month, now: datetime) -> Iterator[str]:
    if skipped := [earlier.name for earlier in months_due(now) if months_of(month.period)[0] <= earlier < month]:
        yield f"Earlier months of the period have no statements yet: {', '.join(skipped)}."
    if usual_deadline(month) < now <= (extended := initial_deadline(Kind.PERFORMANCE, month)):
        yield f"The ISO has given until {show_time(extended)} for scores. Once issued, any more go to resettlement."
    yield from (warning for source in CYCLE_WARNINGS for warning in source(month))
    during = {"first_month__lte": month, "last_month__gte": month}
    waiting = Commitment.objects.filter(awaits_transmission=True, state__in=Commitment.REPORTING).with_details()
    for award in (award for award in waiting if month.period in award.periods):
        if not TransmissionWait.objects.filter(resource=award.entry.code, **during).exists():
            yield f"{award.entry.name} ({award.entry.code}) waits for transmission, but not in transmission_waits."
    for bid in Bid.objects.filter(period=month.period, state=Bid.State.RETAINED).with_details():
        if not Retention.objects.filter(resource=bid.entry.code, **during).exists():
            yield f"{bid.entry.name} ({bid.entry.code}) is retained for reliability, and has no row in retentions."
