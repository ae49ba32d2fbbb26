from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar, Self
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.db.models import F, Sum
from django.db.models.functions import Coalesce, Upper
from django.urls import reverse

from portal.accounts.models import ISO, Organisation, User
from portal.append_only import AppendOnly, AppendOnlyQuerySet
from portal.dates import eastern_date, eastern_time, months_before
from portal.fields import MoneyField, MonthField
from portal.indexes import SubstringIndex
from portal.numbers import NO_MONEY
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from settlement.runs.models import ITEM_CHOICES, STATEMENT_READERS, Line, Run, SettledObligation

ISO_ACCOUNT = "The ISO's own account"


class OwnedQuerySet(AppendOnlyQuerySet):  # type: ignore[type-arg]
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("participant", staff=STATEMENT_READERS))


class StatementQuerySet(OwnedQuerySet):
    def invoices(self) -> Self:
        return self.exclude(participant=ISO).filter(kind=Statement.Kind.INVOICE)

    def unpaid(self) -> Self:
        paid = Coalesce(Sum("payments__amount"), 0, output_field=MoneyField())
        return self.filter(unpaid_mark__isnull=False).annotate(paid=paid).filter(paid__lt=F("printed_total"))


class Statement(AppendOnly):
    """One participant's month, frozen when it is issued. The ISO has one too when it is a side of an adjustment."""

    class Kind(models.TextChoices):
        INVOICE = "invoice"
        REMITTANCE_ADVICE = "remittance_advice", "Remittance advice"

    number = models.CharField(max_length=20, unique=True)
    run = models.ForeignKey(Run, models.PROTECT, related_name="statements")
    month = MonthField()
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="statements")
    participant_name = models.CharField(max_length=LONGEST_NAME)
    kind = models.CharField(max_length=20, choices=Kind)
    total = MoneyField(help_text="Its lines and adjustments. Positive when paid to the participant.")
    paid_from_collateral = MoneyField(default=Decimal(0), help_text="The part of the total that is already drawn.")
    invoiced_apart = MoneyField(default=Decimal(0), help_text="The part that is paid on a deposit's own invoice.")
    printed_total = MoneyField(help_text="What is to be paid, by either side. Never negative.")
    issued_at = models.DateTimeField()
    due_on = models.DateField()

    objects: ClassVar = StatementQuerySet.as_manager()

    class Meta:
        ordering = ["-month", "number"]
        constraints = [models.UniqueConstraint(fields=["month", "participant"], name="one_statement_a_month")]
        indexes = [
            SubstringIndex(fields=["number", "participant_name"], name="statement_search"),
            models.Index(Upper("number"), name="statement_exact_number"),
            models.Index(fields=["-month", "number"], name="statement_order"),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("billing:statement", args=[self.pk])

    @property
    def lines(self) -> models.QuerySet[Line]:
        return Line.objects.filter(run=self.run_id, participant=self.participant_id)

    @property
    def adjustments(self) -> "models.QuerySet[Adjustment]":
        return Adjustment.objects.filter(carried__statement=self).select_related("carried__statement")

    @property
    def obligations(self) -> models.QuerySet[SettledObligation]:
        return SettledObligation.objects.filter(run=self.run_id, participant=self.participant_id)

    @property
    def disputable_until(self) -> datetime:
        return eastern_time(months_before(eastern_date(self.issued_at), -settings.DISPUTE_MONTHS), 23, 59)

    def unpaid_on(self, day: date = date.max) -> Decimal:
        return self.printed_total - sum(payment.amount for payment in self.payments.all() if payment.day <= day)

    @property
    def balance(self) -> Decimal:
        return NO_MONEY if self.participant_id == ISO else self.unpaid_on()


class OpenStatement(models.Model):
    """Marks one that is not paid in full, so that finding those need not sum every payment ever made."""

    statement = models.OneToOneField(Statement, models.CASCADE, primary_key=True, related_name="unpaid_mark")

    def __str__(self) -> str:
        return f"{self.statement} is unpaid"


class Adjustment(AppendOnly):
    """An amount that no run of the statement's own month gives. It waits until a statement carries it."""

    class Kind(models.TextChoices):
        RESETTLEMENT = "resettlement"
        DISPUTE = "dispute", "Billing adjustment"
        INTEREST = "interest", "Interest on a late payment"
        LATE_CHARGE = "late_charge", "Late payment charge"
        DEPOSIT_INVOICE = "deposit_invoice", "Qualification deposit or costs"
        DEPOSIT_REFUND = "deposit_refund", "Refund of a qualification deposit"

    SECTIONS: ClassVar[dict[str, str]] = {
        Kind.RESETTLEMENT: "III.3.6",
        Kind.DISPUTE: "III.3.7",
        **dict.fromkeys([Kind.INTEREST, Kind.LATE_CHARGE], "Billing Policy"),
        **dict.fromkeys([Kind.DEPOSIT_INVOICE, Kind.DEPOSIT_REFUND], "III.13.1.9.3"),
    }

    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=16, choices=Kind)
    month = MonthField(help_text="The month that it is about.")
    amount = MoneyField()
    description = models.TextField()
    worked = models.TextField(blank=True)
    not_before = MonthField(help_text="The first Obligation Month whose statement may carry it.")
    created_at = models.DateTimeField()
    # The page of the invoice, dispute or deposit that it comes from. Amounts for one source add up to what is owed.
    source_url = models.CharField(max_length=200, blank=True, db_index=True)
    # The adjustment that an upheld dispute was about.
    relieves = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    # A resettlement's difference is that of one line.
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="adjustments")
    resource = models.CharField(max_length=LONGEST_ID, blank=True)
    zone = models.CharField(max_length=LONGEST_ID, blank=True)
    item = models.CharField(max_length=40, choices=ITEM_CHOICES, blank=True)

    objects: ClassVar = OwnedQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.description

    def get_absolute_url(self) -> str:
        return reverse("billing:adjustment", args=[self.pk])

    @property
    def section(self) -> str:
        return self.SECTIONS[self.kind]

    @property
    def statement(self) -> Statement | None:
        return self.carried.statement if hasattr(self, "carried") else None


class Carriage(AppendOnly):
    """That a statement carries an adjustment. Only one ever does."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")
    adjustment = models.OneToOneField(Adjustment, models.PROTECT, related_name="carried")

    def __str__(self) -> str:
        return f"{self.adjustment}, on {self.statement}"


class PaymentQuerySet(AppendOnlyQuerySet["Payment"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("statement__participant", staff=STATEMENT_READERS))


class Payment(AppendOnly):
    """Money received on an invoice, or remitted on an advice. A negative one undoes a mistake."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="payments")
    amount = MoneyField()
    day = models.DateField()
    reference = models.CharField(max_length=LONGEST_ID, blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    request_key = models.UUIDField(default=uuid4, unique=True)

    objects: ClassVar = PaymentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Payment on {self.statement}"


class StatementFile(AppendOnly):
    """A download, kept from the first time that it is asked for, so that no later release alters a byte."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="+")
    format = models.CharField(max_length=8)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["statement", "format"], name="one_file_of_a_format")]

    def __str__(self) -> str:
        return f"{self.statement} as {self.format}"
