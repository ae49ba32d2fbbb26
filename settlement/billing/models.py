from decimal import Decimal
from typing import ClassVar, Self

from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.append_only import AppendOnly, AppendOnlyQuerySet
from portal.fields import MoneyField, MonthField
from portal.tables.schema import LONGEST_NAME
from settlement.runs.models import STATEMENT_READERS, Line, Run, SettledObligation


class StatementQuerySet(AppendOnlyQuerySet["Statement"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("participant", staff=STATEMENT_READERS))


class Statement(AppendOnly):
    """One participant's month, frozen when it is issued."""

    class Kind(models.TextChoices):
        INVOICE = "invoice"
        REMITTANCE_ADVICE = "remittance_advice", "Remittance advice"

    number = models.CharField(max_length=20, unique=True)
    run = models.ForeignKey(Run, models.PROTECT, related_name="statements")
    month = MonthField()
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="statements")
    participant_name = models.CharField(max_length=LONGEST_NAME)
    kind = models.CharField(max_length=20, choices=Kind)
    total = MoneyField(help_text="Positive when paid to the participant.")
    paid_from_collateral = MoneyField(default=Decimal(0), help_text="The part of the total that is already drawn.")
    issued_at = models.DateTimeField()
    due_on = models.DateField()

    objects: ClassVar = StatementQuerySet.as_manager()

    class Meta:
        ordering = ["-month", "number"]
        constraints = [models.UniqueConstraint(fields=["month", "participant"], name="one_statement_a_month")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("billing:statement", args=[self.pk])

    @property
    def printed_total(self) -> Decimal:
        return abs(self.total + self.paid_from_collateral)

    @property
    def lines(self) -> models.QuerySet[Line]:
        return Line.objects.filter(run=self.run_id, participant=self.participant_id)

    @property
    def obligations(self) -> models.QuerySet[SettledObligation]:
        return SettledObligation.objects.filter(run=self.run_id, participant=self.participant_id)
