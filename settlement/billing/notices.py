from collections.abc import Mapping
from datetime import datetime

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.workflow.models import Notice
from portal.workflow.notices import deliver, one_line


def tell_companies(subject: str, notices: Mapping[str, tuple[str, str]], now: datetime) -> None:
    """`notices` has a body and a URL for each company."""
    each = []
    for reader in User.objects.with_role(*PARTICIPANT_ROLES).filter(organisation__in=notices):
        body, url = notices[reader.organisation_id]
        each.append(Notice(user=reader, subject=one_line(subject), body=body, url=url, created_at=now))
    deliver(each)
