from datetime import datetime
from typing import Any

from portal.accounts.models import User
from portal.workflow.models import AuditEntry


def audit(
    actor: User | None,
    action: str,
    *,
    now: datetime,
    record: Any = None,
    reason: str = "",
    staff_only: bool = False,
    is_drafting: bool = False,
) -> None:
    """Call it inside the transaction that makes the change, so that neither exists without the other."""
    entry = AuditEntry(by=actor, at=now, action=action, reason=reason, staff_only=staff_only, is_drafting=is_drafting)
    if record is not None:
        entry.record_name, entry.record_url = str(record), record.get_absolute_url()
        if isinstance(record.pk, int):  # a period's schedule is known by name alone
            entry.record = record
    entry.save()
