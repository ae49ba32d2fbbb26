import hashlib
from collections.abc import Mapping
from datetime import datetime

from django.db import models
from django.urls import reverse

from portal.dates import MONTHS_IN_QUARTER
from portal.fields import MonthField, validate_year
from portal.workflow import questions as ask
from portal.workflow.models.records import LETTER, OTHER_DOCUMENT
from portal.workflow.sections import Row, Section, rows_of
from portal.workflow.submissions import Submission, state_field
from qualification.monitoring.models.commitment import LONGEST_MILESTONE, Commitment, Milestone


class Report(Submission):
    """A critical path schedule report. The portal opens it, filled in from the last."""

    class State(models.TextChoices):
        DRAFT = "draft", "Due"
        OVERDUE = "overdue"
        SUBMITTED = "submitted", "Awaiting ISO review"
        INFORMATION_REQUESTED = "information_requested", "More information requested"
        ACCEPTED = "accepted"
        MISSED = "missed"
        CANCELLED = "cancelled", "No longer needed"

    UNSENT = (State.DRAFT, State.OVERDUE)
    OPEN = (*UNSENT, State.SUBMITTED, State.INFORMATION_REQUESTED)
    TONES = {**dict.fromkeys(OPEN, "waiting"), State.ACCEPTED: "good", State.OVERDUE: "bad", State.MISSED: "bad"}
    DETAILS = ("commitment__proposal",)
    QUESTIONS = ["lines", "explanation", "design_changes", "progress"]
    DOCUMENT_KINDS = {
        "customers": "Each customer and prospect: name, location, MW, stage of negotiation and asset ID",
        "investment": "Proof that the investment threshold is being met",
        OTHER_DOCUMENT: "Something else",
    }

    state = state_field(State)
    commitment = models.ForeignKey(Commitment, models.PROTECT, related_name="reports", editable=False)
    # The last month that it covers.
    month = MonthField(editable=False)
    due_at = models.DateTimeField(editable=False)
    cure_by = models.DateTimeField(null=True, editable=False)
    # Each milestone's dates when the report was opened, by its name.
    before = models.JSONField(default=dict, editable=False)
    explanation = ask.text("reasons for each changed date")
    design_changes = ask.text("changes to the design, and their effect on capacity")
    progress = ask.text("progress, and anything else that bears on finishing in time")
    requires_monthly = ask.yes_no("must the sponsor report monthly until the later milestones are achieved?")

    class Meta(Submission.Meta):
        constraints = [models.UniqueConstraint(fields=["commitment", "month"], name="one_report_a_month")]

    def __str__(self) -> str:
        return f"{self.title} on {self.commitment.proposal}"

    def get_absolute_url(self) -> str:
        return reverse("reports:detail", args=[self.pk])

    @property
    def is_quarterly(self) -> bool:
        return self.month.number % MONTHS_IN_QUARTER == 0

    @property
    def title(self) -> str:
        return "Quarterly report" if self.is_quarterly else "Monthly report"

    @property
    def tariff(self) -> str:
        return "III.13.3.2" if self.is_quarterly else "III.13.3.3"

    def summary(self) -> str:
        return f"To the end of {self.month.name}, from {self.company}"

    def deadline(self) -> datetime:
        return self.cure_by or self.due_at

    def sections(self) -> list[Section]:
        lines, proposal = rows_of(self, "lines"), self.commitment.proposal
        has_changes = any(line.is_changed for line in lines)
        evidence = [line.evidence for line in lines if line.is_newly_achieved and line.name != Milestone.OPERATION]
        evidence += ["customers"] if proposal.first_target_percent is not None else []
        evidence += ["investment"] if proposal.changes_existing else []
        optional = {"design_changes", *([] if has_changes else ["explanation"])}
        return [
            Section("schedule", "Schedule", "III.13.3.2.1", ["lines"]),
            *([Section("evidence", "Evidence", "III.13.3.2.2", documents=evidence)] if evidence else []),
            Section("progress", "Progress", "III.13.3.2.3", self.QUESTIONS[1:], optional=optional),
        ]

    def document_kinds(self) -> Mapping[str, str]:
        kept = dict.fromkeys((document.kind for document in self.documents.exclude(kind=LETTER)), "Evidence")
        return {
            **kept,
            **{line.evidence: f"Evidence: {line.name}" for line in rows_of(self, "lines")},
            **self.DOCUMENT_KINDS,
        }


class ReportLine(Row):
    MOST = 320
    HELP = (
        "Keep every milestone, and add any new one. Give a new date for one that has slipped, and the day of one that "
        "is achieved. MW are for a demand project's targets, and are cumulative."
    )

    report = models.ForeignKey(Report, models.CASCADE, related_name="lines")
    name = models.CharField("milestone", max_length=LONGEST_MILESTONE)
    planned_on = models.DateField("planned", validators=[validate_year])
    achieved_on = ask.day("achieved")
    achieved_mw = ask.mw("reduction")

    class Meta(Row.Meta):
        verbose_name = "milestone"

    @property
    def evidence(self) -> str:
        """Its kind of document. Lines are replaced whenever they are saved, so only the name lasts."""
        return f"milestone-{hashlib.sha256(self.name.encode()).hexdigest()[:16]}"

    @property
    def before(self) -> dict[str, str]:
        known: dict[str, str] = self.report.before.get(self.name, {})
        return known

    @property
    def is_changed(self) -> bool:
        return self.before.get("planned_on") != self.planned_on.isoformat()

    @property
    def has_slipped(self) -> bool:
        return not self.achieved_on and self.before.get("planned_on", "9999") < self.planned_on.isoformat()

    @property
    def is_newly_achieved(self) -> bool:
        return bool(self.achieved_on) and not self.before.get("achieved_on")
