"""The cap on Renewable Technology Resources (III.13.1.1.2.10)."""

from datetime import datetime
from decimal import Decimal

from django.db.models import Sum

from portal.dates import period_starting
from portal.market.models import Period
from portal.numbers import Fraction, floor_mw
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from qualification.entries.services import tell_leads
from qualification.existing.models import Award
from qualification.proposals.models import Proposal

FIRST_YEAR, YEARLY_MW, YEARS_CARRIED = 2018, Decimal(200), 2


def renewable_cap(period: Period) -> Decimal:
    """200 MW a year, with what the two periods before left unused."""
    year = period.first_day.year
    earlier = [period_starting(start) for start in range(max(year - YEARS_CARRIED, FIRST_YEAR), year)]
    used = Award.objects.filter(period__in=earlier).aggregate(mw=Sum("renewable_mw"))["mw"] or 0
    return max(YEARLY_MW * (len(earlier) + 1) - used, Decimal(0)) if year >= FIRST_YEAR else Decimal(0)


def prorate_renewables(period: Period, now: datetime) -> None:
    Period.objects.lock(period.pk)
    proposals = Proposal.objects.filter(period=period, state__in=Proposal.ACCEPTED, renewable_mw__gt=0)
    elected = {proposal.entry: proposal.renewable_mw for proposal in proposals.select_related("entry")}
    cap, total = renewable_cap(period), sum(elected.values())
    for entry, mw in elected.items():
        entry.prorated_mw = mw - floor_mw(Fraction(mw) * min(Fraction(cap) / Fraction(total), Fraction(1)))
        entry.save()
        audit(None, f"Held to the renewable cap of {figures.mw(cap)} MW", record=entry, now=now)
    tell_leads(
        elected,
        f"Your renewable election for {period}, under the cap of {figures.mw(cap)} MW",
        lambda entry: (
            f"{figures.mw(elected[entry] - entry.prorated_mw)} of the {figures.mw(elected[entry])} MW elected"
        ),
        now,
    )
