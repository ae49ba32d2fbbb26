from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import show_time
from portal.market.models import Window
from portal.prepared import prepared
from portal.web.registry import Many, Todo
from qualification.proposals.models import Proposal
from qualification.schedules.selectors import periods_before
from qualification.sponsors.models import ADMITTERS, Registration


def registrations_due(user: User, now: datetime) -> Iterator[Many]:
    if user.has_role(*ADMITTERS):
        todos = (
            Todo(str(each), each.get_absolute_url(), f"Admit or refuse it. It asked on {show_time(each.created_at)}")
            for each in Registration.objects.filter(state=Registration.State.PENDING).order_by("pk")
        )
        yield Many(todos, Todo("More registrations", reverse("sponsors:list"), "Find them in the list"))


@prepared
def _outside(company: str) -> QuerySet[Registration]:
    return Registration.objects.filter(organisation=company, participant_since=None)


def membership_due(user: User, now: datetime) -> Iterator[Todo]:
    if user.has_role(Role.MAINTAINER) and _outside(user.organisation_id):
        periods = periods_before(Window.Kind.MEMBERSHIP, now)
        live = Proposal.objects.filter(company=user.organisation_id, period__in=periods, state__in=Proposal.LIVE)
        for proposal in live.with_details():
            due = proposal.period.deadline(Window.Kind.MEMBERSHIP)
            yield Todo(str(proposal), proposal.get_absolute_url(), "Become a Market Participant, and tell the ISO", due)
