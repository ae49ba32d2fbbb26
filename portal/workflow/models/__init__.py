from portal.workflow.models.deadlines import Consequence, Heartbeat, Reminder
from portal.workflow.models.jobs import Job
from portal.workflow.models.notices import Notice
from portal.workflow.models.records import Answer, AuditEntry, Comment, Decision, Document, Revision, WorkflowRecord
from portal.workflow.models.replies import Reply

__all__ = [
    "Answer",
    "AuditEntry",
    "Comment",
    "Consequence",
    "Decision",
    "Document",
    "Heartbeat",
    "Job",
    "Notice",
    "Reminder",
    "Reply",
    "Revision",
    "WorkflowRecord",
]
