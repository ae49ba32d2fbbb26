from decimal import Decimal

from django.db import models
from django.urls import reverse

from portal.dates import period_after
from portal.fields import CapacityPriceField, MegawattField
from portal.web.templatetags import figures
from portal.workflow import questions as ask
from portal.workflow.answers import section_answers, titled
from portal.workflow.models import Answer
from portal.workflow.questions import given
from portal.workflow.sections import Section
from portal.workflow.submissions import Submission, state_field
from qualification.entries.models import Entry
from qualification.proposals.models import Proposal

LONGEST_MILESTONE = 240
_RECORDED = ["awaits_transmission", "deferral_docket", "commercial_on", "audited_mw", "ruling"]


class Commitment(Submission):
    """New capacity that has cleared, from its award until it is built and tested, or is terminated."""

    class State(models.TextChoices):
        MONITORED = "monitored"
        AT_RISK = "at_risk", "Subject to termination"
        WITHDRAWN = "withdrawn", "Withdrawn from monitoring"
        OPERATING = "operating", "Operating, not yet tested"
        COMMERCIAL = "commercial"
        TERMINATED = "terminated"
        VOID = "void", "Nothing cleared"

    class Deferral(models.TextChoices):
        REQUESTED = "requested"
        SUPPORTED = "supported", "Supported by the ISO"
        FILED = "filed", "Filed with the Commission"
        APPROVED = "approved"
        REFUSED = "refused"

    REPORTING = (State.MONITORED, State.AT_RISK)
    TONES = {
        **dict.fromkeys([State.AT_RISK, State.WITHDRAWN, State.TERMINATED], "bad"),
        **dict.fromkeys([State.MONITORED, State.OPERATING], "waiting"),
        State.COMMERCIAL: "good",
    }
    DETAILS = ("proposal__entry",)

    state = state_field(State)
    proposal = models.OneToOneField(Proposal, models.PROTECT, related_name="commitment", editable=False)
    mw = MegawattField(editable=False)
    price = CapacityPriceField(editable=False)
    # As it stood at the award, so that a later change to the schedule moves no collateral.
    cone = CapacityPriceField(editable=False)
    first_instalment_at = models.DateTimeField(editable=False)

    awaits_transmission = ask.yes_no("is it built, and waiting only for a planned transmission facility?")
    deferral = models.CharField(max_length=10, choices=Deferral, editable=False)
    deferral_since = models.DateTimeField(null=True, editable=False)
    is_needed = ask.yes_no("would its absence in both of its first two periods break a reliability criterion?")
    deferral_docket = ask.line("docket of the request to defer", longest=64)
    is_deferral_approved = ask.yes_no("did the Commission approve it?")
    commercial_on = ask.day("commercial operation")
    audited_mw = ask.mw("audited capability", "Of the capacity that cleared as new.")
    ruling = ask.line("Commission's ruling on termination", "Its docket and date.")
    # When it was tested or terminated.
    ended_at = models.DateTimeField(null=True, editable=False)

    def __str__(self) -> str:
        return f"Award to {self.proposal}"

    def get_absolute_url(self) -> str:
        return reverse("commitments:detail", args=[self.pk])

    def summary(self) -> str:
        return f"{figures.mw(self.mw)} MW from {self.first_period}, of {self.company}"

    def answers(self) -> list[Answer]:
        facts = {
            "Resource": f"{self.entry.name} ({self.entry.code})",
            "Obligation": f"{figures.mw(self.mw)} MW at {figures.price(self.price)}/kW-month",
            "Periods": ", ".join(self.periods),
            "Deferral": self.get_deferral_display(),
        }
        recorded = Section("", "Award", questions=_RECORDED, optional=_RECORDED)
        return [*titled("Award", facts), *section_answers(self, [recorded])]

    @property
    def entry(self) -> Entry:
        return given(self.proposal.entry)

    @property
    def is_deferred(self) -> bool:
        return self.deferral == self.Deferral.APPROVED

    @property
    def first_period(self) -> str:
        return period_after(self.period_id, int(self.is_deferred))

    @property
    def periods(self) -> list[str]:
        return [period_after(self.first_period, years) for years in range(self.entry.later_periods + 1)]

    @property
    def lost_mw(self) -> Decimal:
        if self.state == self.State.TERMINATED:
            return self.mw
        return Decimal(0) if self.audited_mw is None else max(self.mw - self.audited_mw, Decimal(0))


class Milestone(models.Model):
    """A line of the critical path schedule, as the ISO last accepted it."""

    OPERATION = "Commercial operation"

    commitment = models.ForeignKey(Commitment, models.CASCADE, related_name="milestones")
    name = models.CharField(max_length=LONGEST_MILESTONE)
    original_on = models.DateField()
    planned_on = models.DateField()
    achieved_on = models.DateField(null=True)
    # It slipped, and the ISO wants a report each month until it is achieved.
    is_watched = models.BooleanField(default=False)
    # For a demand project's target dates. Both are cumulative.
    target_mw = MegawattField(null=True)
    achieved_mw = MegawattField(null=True)
    verified_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["original_on", "id"]
        constraints = [models.UniqueConstraint(fields=["commitment", "name"], name="one_milestone_of_a_name")]

    def __str__(self) -> str:
        return self.name
