from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.accounts.selectors import holders_by_company
from portal.workflow.notices import deliver, notice_to
from qualification.entries.models import Entry
from qualification.entries.panels import acts_for

AnyEntry = TypeVar("AnyEntry", bound=Entry)


def require_lead(actor: User, entry: Entry) -> None:
    if not acts_for(actor, entry):
        raise PermissionDenied(f"Only a maintainer at its lead participant can do this for {entry}.")


def tell_leads(entries: Iterable[AnyEntry], subject: str, line: Callable[[AnyEntry], str], now: datetime) -> None:
    """One notice for each company, with a line for each of its resources."""
    by_company = defaultdict(list)
    for entry in entries:
        by_company[entry.company_id].append(entry)
    people, notices = holders_by_company([Role.MAINTAINER], by_company), []
    for company, own in by_company.items():
        url = own[0].get_absolute_url() if len(own) == 1 else f"{reverse('entries:list')}?period={own[0].period_id}"
        body = "\n".join(f"{entry.name} ({entry.code}): {line(entry)}" for entry in own)
        notices += [notice_to(person, subject=subject, body=body, url=url, now=now) for person in people[company]]
    deliver(notices)
