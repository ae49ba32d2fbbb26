from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import models
from django.urls import reverse

from portal.dates import Month, eastern_date, eastern_time
from portal.fields import MonthField
from portal.once import once_a_page
from portal.tables.schema import LONGEST_ID
from portal.web.templatetags import figures
from portal.workflow import questions as ask
from portal.workflow.answers import section_answers, titled
from portal.workflow.models import Answer
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.questions import given
from portal.workflow.sections import Section
from portal.workflow.submissions import CompanyRecord, state_field
from settlement.billing.models import Adjustment, Statement
from settlement.runs.dates import resettled_with
from settlement.runs.models import STATEMENT_READERS, Line, Run

DAYS_TO_REPORT_METER_ERROR = 30


class Request(CompanyRecord):
    """A request for billing adjustment (III.3.7)."""

    class State(models.TextChoices):
        DRAFT = "draft"  # only until the transaction that makes it has checked it
        SUBMITTED = "submitted", "Awaiting the ISO"
        INFORMATION_REQUESTED = "information_requested", "More information requested"
        UPHELD = "upheld"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    PENDING = (State.SUBMITTED, State.INFORMATION_REQUESTED)
    TONES = {**dict.fromkeys(PENDING, "waiting"), State.UPHELD: "good", State.REJECTED: "bad"}
    STAFF = STATEMENT_READERS
    DOCUMENT_KINDS = {OTHER_DOCUMENT: "Evidence"}

    state = state_field(State)
    error = ask.text("what is wrong, and why")
    contact = ask.line("contact", "A name, with a phone number or an email address.")

    class Meta(CompanyRecord.Meta):
        abstract = True


class Dispute(Request):
    IS_KNOWN_BY_NUMBER = True

    QUESTIONS = ["amount", "error", "contact"]
    DETAILS = ("statement", "line", "adjustment")

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="disputes", editable=False)
    # One of these two.
    line = models.ForeignKey(Line, models.PROTECT, null=True, related_name="+", editable=False)
    adjustment = models.ForeignKey(Adjustment, models.PROTECT, null=True, related_name="+", editable=False)
    amount = ask.dollars("amount in dispute", "How much better off you would be if it were right.")
    granted = ask.dollars("adjustment in the participant's favour")
    is_advance = ask.yes_no(
        "will a resettlement correct this line too?", "If so, this adjustment is taken back when it does."
    )

    def __str__(self) -> str:
        return f"Dispute {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("disputes:detail", args=[self.pk])

    @property
    def subject(self) -> Line | Adjustment:
        return self.line or given(self.adjustment)

    @property
    def month(self) -> Month:
        return self.adjustment.month if self.adjustment else self.statement.month

    def resettlements(self) -> models.QuerySet[Adjustment]:
        """What has changed the disputed line since it was billed."""
        account = {name: getattr(self.subject, name) for name in ("participant", "resource", "zone", "item")}
        later = Adjustment.objects.filter(month=self.month, pk__gt=self.adjustment_id or 0, **account)
        found: models.QuerySet[Adjustment] = later.exclude(run=None)
        return found

    def summary(self) -> str:
        return f"{figures.money(self.amount or Decimal(0))} of {self.subject}, on {self.statement}"

    def sections(self) -> list[Section]:
        return [Section("claim", "Claim", "III.3.7", self.QUESTIONS)]

    def answers(self) -> list[Answer]:
        about = {"Company": self.company, "Statement": self.statement, "Line": self.subject}
        billed = titled("What is disputed", {**about, "As billed": figures.money(self.subject.amount)})
        decided = ["granted", "is_advance"]
        return [
            *billed,
            *super().answers(),
            *section_answers(self, [Section("", "Decision", "", decided, optional=decided)]),
        ]


class MeterError(Request):
    """An error in meter data that comes to light after the Correction Limit (III.3.8)."""

    IS_KNOWN_BY_NUMBER = True

    class Data(models.TextChoices):
        DIRECT = "direct", "Readings of a directly metered asset"
        PROFILED = "profiled", "Readings of a profiled load asset"
        PEAK = "peak", "Peak contributions only"

    OPTIONAL = ["resource", "reported_on", "error_mwh", "peak_error_mw"]
    QUESTIONS = ["month", "data", "resource", "is_telemetry", *OPTIONAL[1:], "error", "contact"]

    month = MonthField("Obligation Month")
    data = ask.choice("kind of data", Data)
    resource = ask.line("resource ID", "For readings.", longest=LONGEST_ID)
    is_telemetry = ask.yes_no("is the error in telemetry?")
    reported_on = ask.day("day on which you told the meter reader", "If it could not be resolved in time.")
    error_mwh = ask.count("size of the error over the month (MWh)", "For readings.")
    peak_error_mw = ask.mw("average daily error", "For peak contributions.")

    def __str__(self) -> str:
        return f"Meter data error {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("meter_errors:detail", args=[self.pk])

    def summary(self) -> str:
        what = "Peak contributions" if self.data == self.Data.PEAK else f"Readings of resource {self.resource}"
        return f"{what} in {self.month.name}, from {self.company}"

    def sections(self) -> list[Section]:
        return [Section("claim", "The error", "III.3.8", self.QUESTIONS, optional=self.OPTIONAL)]

    def submission_limit(self, issues: Mapping[Month, datetime] | None = None) -> datetime | None:
        """It runs from the statement that carries the month's resettlement, so is open until that is issued."""
        issued_at = (issue_times() if issues is None else issues).get(resettled_with(self.month))
        return issued_at and eastern_time(eastern_date(issued_at) + timedelta(DAYS_TO_REPORT_METER_ERROR), 23, 59)

    def data_due(self, issues: Mapping[Month, datetime] | None = None) -> datetime | None:
        """Before the 46th day after that limit for directly metered assets, and otherwise the 87th (III.3.8(d))."""
        limit, days = self.submission_limit(issues), 45 if self.data == self.Data.DIRECT else 86
        return limit and eastern_time(eastern_date(limit) + timedelta(days=days), 23, 59)


@once_a_page
def issue_times() -> dict[Month, datetime]:
    """When each month's statements were issued. A list reads these once for all of its errors."""
    return {month: given(at) for month, at in Run.objects.issued().values_list("month", "issued_at")}
