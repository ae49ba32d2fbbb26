from functools import cached_property
from typing import ClassVar, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.append_only import AppendOnly, AppendOnlyQuerySet, Guard
from portal.dates import Month
from portal.fields import CapacityPriceField, MegawattField, MoneyField, MonthField
from portal.indexes import SubstringIndex
from portal.market.models import Period
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import Source, choices
from portal.web.blocks import Panel, stored_grids
from portal.workflow.models import AuditEntry, Job
from settlement.rules.items import RULES

RUN_READERS = (Role.SETTLEMENTS, Role.AUDITOR)
STATEMENT_READERS = (*RUN_READERS, Role.CREDIT, Role.MARKET_MONITOR)
ITEM_CHOICES = [(item.value, rule.label) for item, rule in RULES.items()]
_CLOSED_ONCE_ISSUED = Guard("INSERT", "(SELECT issued_at FROM runs_run WHERE id = NEW.run_id) IS NOT NULL")


class RunQuerySet(models.QuerySet["Run"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.has_role(*RUN_READERS) else self.none()

    def issued(self) -> Self:
        """The initial runs whose statements have gone out."""
        return self.filter(issued_at__isnull=False, previous=None)

    def standing_for(self, month: Month) -> "Run | None":
        """The run that the month's statements and adjustments so far add up to."""
        return self.filter(month=month, issued_at__isnull=False).order_by("-number").first()


class Run(models.Model):
    """One settlement of a month, with the inputs that it used. It has no lines until it is complete."""

    class State(models.TextChoices):
        RUNNING = "running"
        FAILED = "failed"
        READY = "ready", "Ready for review"
        SUPERSEDED = "superseded"
        ISSUED = "issued"

    TONES = {State.RUNNING: "waiting", State.FAILED: "bad", State.READY: "waiting", State.ISSUED: "good"}
    GUARDS = (Guard("UPDATE", "OLD.issued_at IS NOT NULL"), Guard("DELETE", "OLD.issued_at IS NOT NULL"))

    period = models.ForeignKey(Period, models.PROTECT, related_name="runs")
    month = MonthField()
    number = models.PositiveIntegerField()
    # A resettlement is compared with the run that stood when it was computed.
    previous = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    # A later month is resettled with the month whose correction reaches it, and has no job of its own.
    cause = models.ForeignKey("self", models.PROTECT, null=True, related_name="followers")
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="run")
    # Whoever started it, or signed it off if the schedule did. Somebody else issues it.
    prepared_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    input_changes = models.JSONField(default=list)
    inputs = models.FileField(upload_to="runs", blank=True)
    inputs_digest = models.CharField(max_length=64, blank=True)
    # Together, a quicker way to see that the inputs are as they were.
    readings_stamp = models.CharField(max_length=64, blank=True)
    digest_without_readings = models.CharField(max_length=64, blank=True)
    warnings = models.JSONField(default=list)
    completed_at = models.DateTimeField(null=True)
    is_superseded = models.BooleanField(default=False)
    issued_at = models.DateTimeField(null=True)
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-month", "-number"]
        constraints = [
            models.UniqueConstraint(fields=["month", "number"], name="run_number"),
            models.UniqueConstraint(
                fields=["month"], condition=Q(issued_at__isnull=False, previous=None), name="one_issue_a_month"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.month.name}, run {self.number}{' (resettlement)' if self.previous_id else ''}"

    def get_absolute_url(self) -> str:
        return reverse("runs:detail", args=[self.pk])

    @property
    def state(self) -> str:
        if self.issued_at:
            return self.State.ISSUED
        if self.cause:
            return self.cause.state
        if self.completed_at:
            return self.State.SUPERSEDED if self.is_superseded else self.State.READY
        return self.State.FAILED if self.job and self.job.state == Job.State.FAILED else self.State.RUNNING

    @property
    def with_followers(self) -> "list[Run]":
        return [self, *self.followers.order_by("month")]

    @property
    def all_warnings(self) -> list[str]:
        later = (f"In {run.month.name}: {warning}" for run in self.with_followers[1:] for warning in run.warnings)
        return [*self.warnings, *later]

    def get_state_display(self) -> str:
        return self.State(self.state).label


class LineQuerySet(AppendOnlyQuerySet["Line"]):
    def visible_to(self, user: User) -> Self:
        if user.has_role(*RUN_READERS):
            return self.all()
        return self.filter(user.may_read("participant", staff=STATEMENT_READERS), run__issued_at__isnull=False)


class Line(AppendOnly):
    """An amount, positive when paid to the participant, with its explanation as it stood at the run."""

    GUARDS = (*AppendOnly.GUARDS, _CLOSED_ONCE_ISSUED)

    run = models.ForeignKey(Run, models.PROTECT, related_name="lines", db_index=False)
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    resource = models.CharField(max_length=LONGEST_ID, blank=True)
    resource_name = models.CharField(max_length=LONGEST_NAME, blank=True)
    zone = models.CharField(max_length=LONGEST_ID)
    item = models.CharField(max_length=40, choices=ITEM_CHOICES)
    amount = MoneyField()
    section = models.CharField(max_length=60)
    formula = models.TextField()
    worked = models.TextField(help_text="The formula, with this line's numbers in it.")
    inputs = models.JSONField()

    objects: ClassVar = LineQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["run", "participant", "resource", "zone", "item"], name="one_line_an_account"
            )
        ]
        indexes = [
            models.Index(fields=["run", "id"], name="lines_of_a_run"),
            SubstringIndex(fields=["resource", "resource_name", "zone"], name="line_search"),
        ]

    def __str__(self) -> str:
        return f"{self.get_item_display()}, {self.resource_name or self.zone}"

    def get_absolute_url(self) -> str:
        return reverse("billing:line", args=[self.pk])

    @property
    def account(self) -> tuple[str, str, str, str]:
        return self.participant_id, self.resource, self.zone, self.item


class SettledObligation(AppendOnly):
    """A ledger entry as a run found it. A statement lists these, so a trade shows even when its price is zero."""

    GUARDS = (*AppendOnly.GUARDS, _CLOSED_ONCE_ISSUED)

    run = models.ForeignKey(Run, models.PROTECT, related_name="obligations")
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    resource = models.CharField(max_length=LONGEST_ID)
    resource_name = models.CharField(max_length=LONGEST_NAME)
    source = models.CharField(max_length=16, choices=choices(Source))
    mw = MegawattField()
    price = CapacityPriceField()
    reference = models.CharField(max_length=LONGEST_NAME, blank=True)
    url = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.mw} MW on {self.resource_name}"


class IntervalFigures(AppendOnly):
    """A zone's balancing ratios, or what one resource provided, in each scarce interval of a run."""

    GUARDS = (*AppendOnly.GUARDS, _CLOSED_ONCE_ISSUED)

    run = models.ForeignKey(Run, models.PROTECT, related_name="+", db_index=False)
    zone = models.CharField(max_length=LONGEST_ID)
    resource = models.CharField(max_length=LONGEST_ID, blank=True)
    figures = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "resource", "zone"], name="one_series_an_account")]
        verbose_name_plural = "interval figures"

    def __str__(self) -> str:
        return f"Intervals of {self.resource or self.zone}"


class CalculationQuerySet(models.QuerySet["Calculation"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(asked_by=user)


class Calculation(models.Model):
    """One person's latest question of a kind about a month or a run, and the engine's answer. It bills nothing."""

    asked_by = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=60)
    subject = models.CharField(max_length=20)
    # Not among the job's arguments, since staff may read a company's jobs.
    question = models.JSONField(default=dict)
    job = models.OneToOneField(Job, models.PROTECT, related_name="calculation")
    read_at = models.DateTimeField(null=True)
    # The audit trail's last entry as the market was read. Empty if the answer does not rest on the present market.
    last_change = models.PositiveBigIntegerField(null=True)
    # The answer as the API gives it, and as a page shows it.
    result = models.JSONField(null=True)
    stored_panel = models.JSONField(null=True)

    objects = CalculationQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["asked_by", "kind", "subject"], name="one_answer_a_question")]

    def __str__(self) -> str:
        return str(self.job)

    @cached_property
    def may_be_out_of_date(self) -> bool:
        """Every change is audited. To learn whether one bears on the answer, the whole market must be read again."""
        if self.last_change is None:
            return False
        return AuditEntry.objects.filter(pk__gt=self.last_change, is_drafting=False).exists()

    @property
    def panel(self) -> Panel | None:
        stored = self.stored_panel
        return Panel(**stored | {"grids": stored_grids(stored["grids"])}) if stored else None
