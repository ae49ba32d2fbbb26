from typing import ClassVar, Self

from django.db import models

from portal.accounts.models import Organisation, User
from portal.append_only import AppendOnly, AppendOnlyQuerySet
from portal.fields import MoneyField, MonthField, PercentField
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.workflow.questions import A_SHARE
from qualification.assurance.models.account import CREDIT_STAFF
from qualification.assurance.models.instrument import Instrument
from qualification.monitoring.models import Commitment


class MovementQuerySet(AppendOnlyQuerySet["Movement"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("company", staff=CREDIT_STAFF))


class Movement(AppendOnly):
    """The collateral ledger. A holding's balance is the sum of its entries."""

    class Kind(models.TextChoices):
        POSTED = "posted"
        INTEREST = "interest"
        RETURNED = "returned"
        FORFEITED = "forfeited"
        EXPIRED = "expired"
        DRAWN = "drawn"
        REVOKED = "revoked"

    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    holding = models.ForeignKey(
        Instrument, models.PROTECT, null=True, related_name="movements", help_text="Null for cash."
    )
    kind = models.CharField(max_length=10, choices=Kind)
    amount = MoneyField()
    at = models.DateTimeField()
    sent_at = models.DateTimeField(help_text="When the company submitted it, which decides whether it met a deadline.")
    note = models.TextField()

    objects: ClassVar = MovementQuerySet.as_manager()

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.note}"


class InterestRun(AppendOnly):
    month = MonthField(primary_key=True)
    percent = PercentField("yearly rate (%)", validators=A_SHARE)

    def __str__(self) -> str:
        return f"Interest for {self.month.name}, at {self.percent}% a year"


class Forfeit(models.Model):
    """The market table `forfeits`. A row that was loaded from a file has no commitment."""

    month = MonthField()
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    zone = models.CharField(max_length=LONGEST_ID)
    amount = MoneyField()
    reference = models.CharField(max_length=LONGEST_NAME)
    commitment = models.ForeignKey(Commitment, models.PROTECT, null=True, related_name="forfeits")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "participant", "reference"], name="forfeit_key")]

    def __str__(self) -> str:
        return self.reference
