"""Whether a company is a Market Participant, as qualification and bilaterals ask it."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import Q, QuerySet

from portal.dates import eastern_date, show_day
from portal.market.models import Window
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


def not_yet_participants(day: date) -> QuerySet[Registration]:
    return Registration.objects.filter(Q(participant_since=None) | Q(participant_since__gt=day))
