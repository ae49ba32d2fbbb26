from decimal import Decimal
from typing import ClassVar, Self
from uuid import uuid4

from django.db import models
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.append_only import AppendOnly
from portal.fields import MoneyField, MonthField, PercentField
from portal.market.models import PublicQuerySet
from portal.numbers import NO_MONEY
from portal.tables.schema import LONGEST_NAME
from portal.workflow.questions import A_SHARE
from qualification.deposits.amounts import TOP_UP_AT
from qualification.proposals.models import Project

DEPOSIT_STAFF = (Role.CREDIT, Role.REVIEWER, Role.AUDITOR)


class DepositQuerySet(models.QuerySet["Deposit"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("project__company", staff=DEPOSIT_STAFF))

    def with_details(self) -> Self:
        return self.select_related("project__company").prefetch_related("movements", "invoices", "statements")


class Deposit(models.Model):
    """A project's Qualification Process Cost Reimbursement Deposit. It serves every period until it is reconciled."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="deposits")
    opened_at = models.DateTimeField()
    reconciled_at = models.DateTimeField(null=True)

    objects = DepositQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["project"], condition=models.Q(reconciled_at=None), name="one_open_deposit")
        ]

    def __str__(self) -> str:
        return f"Deposit for {self.project}"

    def get_absolute_url(self) -> str:
        return reverse("deposits:detail", args=[self.pk])

    def _total(self, *kinds: str) -> Decimal:
        return sum((movement.amount for movement in self.movements.all() if movement.kind in kinds), NO_MONEY)

    @property
    def paid(self) -> Decimal:
        return self._total(Movement.Kind.PAYMENT)

    @property
    def costs(self) -> Decimal:
        return 0 - self._total(Movement.Kind.COST)

    @property
    def balance(self) -> Decimal:
        return self._total(*Movement.Kind.values)

    @property
    def needs_top_up(self) -> bool:
        return self.costs >= self.paid * TOP_UP_AT

    @property
    def open_invoice(self) -> "Invoice | None":
        return next((invoice for invoice in reversed(self.invoices.all()) if invoice.state == Invoice.State.DUE), None)

    @property
    def standing(self) -> str:
        if self.open_invoice:
            return "Payment due"
        if self.reconciled_at:
            return "Reconciled"
        return "Unpaid" if any(invoice.state == Invoice.State.MISSED for invoice in self.invoices.all()[:1]) else "Paid"


class Invoice(models.Model):
    class Kind(models.TextChoices):
        DEPOSIT = "deposit"
        TOP_UP = "top_up", "Top-up"
        FINAL = "final", "Costs above the deposit"

    class State(models.TextChoices):
        DUE = "due"
        PAID = "paid"
        MISSED = "missed", "Not paid on time"
        CANCELLED = "cancelled"

    deposit = models.ForeignKey(Deposit, models.PROTECT, related_name="invoices")
    kind = models.CharField(max_length=8, choices=Kind)
    state = models.CharField(max_length=10, choices=State, default=State.DUE, db_index=True)
    amount = MoneyField()
    issued_at = models.DateTimeField()
    due_at = models.DateTimeField()
    # Staff have a Business Day more, to record a payment that came on time.
    record_by = models.DateTimeField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Invoice QD-{self.pk}"


class Movement(AppendOnly):
    """A line of the deposit's ledger. It is positive when it is in the sponsor's favour."""

    class Kind(models.TextChoices):
        PAYMENT = "payment"
        COST = "cost"
        INTEREST = "interest"
        REFUND = "refund"

    deposit = models.ForeignKey(Deposit, models.PROTECT, related_name="movements")
    kind = models.CharField(max_length=8, choices=Kind)
    amount = MoneyField()
    day = models.DateField()
    note = models.CharField(max_length=LONGEST_NAME)
    request_key = models.UUIDField(default=uuid4, unique=True)

    class Meta:
        ordering = ["day", "id"]

    def __str__(self) -> str:
        return self.note


class CostStatement(AppendOnly):
    deposit = models.ForeignKey(Deposit, models.PROTECT, related_name="statements")
    title = models.CharField(max_length=40)
    issued_at = models.DateTimeField()
    grids = models.JSONField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title


class InterestRate(models.Model):
    """The yearly rate that the Commission publishes for a calendar quarter."""

    quarter = MonthField("first month of the quarter", primary_key=True)
    percent = PercentField("yearly rate (%)", validators=A_SHARE)

    objects: ClassVar = PublicQuerySet.as_manager()

    class Meta:
        ordering = ["-quarter"]

    def __str__(self) -> str:
        return f"{self.percent}% from {self.quarter}"
