"""What has gathered around a record, as one person may read it on its page."""

from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.db.models import QuerySet

from portal.accounts.models import User
from portal.prepared import prepared
from portal.workflow.models import AuditEntry, Comment, Decision, Document, Revision, WorkflowRecord
from portal.workflow.models.records import documents_shown_to
from portal.workflow.selectors import history_shown_to, remarks_shown_to


@prepared
def _attached(kind: int, key: int, *, model: Any, is_signed: bool = False, **conditions: bool) -> QuerySet[Any]:
    rows: QuerySet[Any] = model._default_manager.filter(record_type=kind, record_id=key, **conditions)
    return rows.select_related("by__organisation") if is_signed else rows


class Dossier:
    def __init__(self, record: WorkflowRecord, user: User) -> None:
        of = (ContentType.objects.get_for_model(record).pk, record.pk)
        self.revisions: list[Revision] = _attached(*of, model=Revision)
        self.documents: list[Document] = _attached(*of, model=Document, **documents_shown_to(user))
        self.comments: list[Comment] = _attached(*of, model=Comment, is_signed=True, **remarks_shown_to(user))
        self.history: list[AuditEntry] = _attached(*of, model=AuditEntry, is_signed=True, **history_shown_to(user))
        decisions: list[Decision] = _attached(*of, model=Decision, is_signed=True)
        # What brought it to its present state: a person, or else the portal.
        self.decision = next((each for each in reversed(decisions) if each.at >= record.state_since), None)
        self.consequence = next((e for e in self.history if e.by_id is None and e.at == record.state_since), None)
