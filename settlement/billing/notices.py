from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.workflow.notices import notify


def tell_companies(subject: str, notices: Mapping[str, tuple[str, str]], now: datetime) -> None:
    """`notices` has a body and a URL for each company."""
    readers: dict[str, list[User]] = defaultdict(list)
    for reader in User.objects.with_role(*PARTICIPANT_ROLES).filter(organisation__in=notices):
        readers[reader.organisation_id].append(reader)
    for company, people in readers.items():
        body, url = notices[company]
        notify(people, subject=subject, body=body, url=url, now=now)
