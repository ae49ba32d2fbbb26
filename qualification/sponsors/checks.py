"""Whether a company is a Market Participant, as qualification and bilaterals ask it."""

from collections.abc import Collection, Iterator
from datetime import date, datetime

from django.db.models import QuerySet

from portal.accounts.models import Organisation
from portal.dates import eastern_date, show_day
from portal.market.models import Window
from portal.prepared import prepared
from portal.workflow.definition import Check
from qualification.proposals.models import Proposal
from qualification.sponsors.models import Registration


def membership_checks(proposal: Proposal, now: datetime) -> Iterator[Check]:
    """A company that came with the market's own data is a Market Participant already."""
    registration = Registration.objects.filter(organisation=proposal.company_id).first()
    if registration and (deadline := proposal.period.deadline(Window.Kind.MEMBERSHIP)):
        last_day, since = eastern_date(deadline), registration.participant_since
        late = f"The sponsor must be recorded as a Market Participant from {show_day(last_day)} or earlier"
        yield Check.of(since is not None and since <= last_day, "The sponsor is a Market Participant", late, "III.13.1")


@prepared
def _registered(companies: Collection[str]) -> QuerySet[Registration, tuple[str | None, date | None]]:
    return Registration.objects.filter(organisation__in=companies).values_list("organisation", "participant_since")


def participant_checks(companies: Collection[Organisation], now: datetime, section: str) -> dict[Organisation, Check]:
    registered = _registered([company.pk for company in companies])
    outside = {company for company, since in registered if (since or date.max) > eastern_date(now)}
    return {
        each: Check.of(
            each.pk not in outside, f"{each} is a Market Participant", f"{each} is not a Market Participant", section
        )
        for each in companies
    }
