"""What follows for an award as its period nears."""

from collections import Counter
from datetime import datetime
from functools import cache, partial

from portal.dates import Month, eastern_date
from portal.market.models import ObligationEntry, Period, Zone
from portal.web.templatetags import figures
from portal.workflow.sweeps import apply_each_once, apply_once
from qualification.monitoring.cover import covers
from qualification.monitoring.models import Commitment
from qualification.monitoring.obligations import book_obligations, index_growth
from qualification.monitoring.workflow import flag

_GROUND = "III.13.3.4(c)"


def book_loaded_periods(now: datetime) -> None:
    """An award often comes years before its period's zones are loaded, or its index is set."""
    loaded, awards = set(Zone.objects.values_list("period", flat=True)), Commitment.objects.with_details()
    awarded = ObligationEntry.objects.filter(resource__code__in=awards.values("proposal__entry__code"))
    file_rows = Counter(awarded.filter(cause_type=None).values_list("resource__code", flat=True))
    growth, bookings = cache(index_growth), {}
    for award in awards:
        for period in sorted(loaded & {award.period_id, *award.periods}):
            terms = f"{award.price} {growth(award.period, period)} {file_rows[award.entry.code]}"
            bookings[f"book {award.pk} {period} {terms}"] = partial(_book, award.pk, now)
    apply_each_once(bookings, now)


def _book(commitment: int, now: datetime) -> None:
    Period.objects.lock_all()
    book_obligations(Commitment.objects.get(pk=commitment), now)


def flag_uncovered(now: datetime) -> None:
    month = Month.of(now)
    awards = Commitment.objects.filter(state__in=Commitment.REPORTING, period__lte=month.period).with_details()
    for commitment, cover in covers(awards, eastern_date(now)).items():
        if mw := cover.get(month):
            reason = f"It does not operate, and {figures.mw(mw)} MW are not covered in {month.name} ({_GROUND})."
            apply_once(f"uncovered {commitment.pk} {month}", now, partial(flag, commitment, reason, now))
        elif month in cover and month.period != commitment.first_period:
            reason = f"It is covering its obligation for a second period ({_GROUND})."
            apply_once(f"covered again {commitment.pk} {month.period}", now, partial(flag, commitment, reason, now))
