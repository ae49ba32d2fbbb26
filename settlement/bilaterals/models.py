from decimal import ROUND_HALF_UP, Decimal
from typing import Self

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.fields import CapacityPriceField, MegawattField, MonthField
from portal.market.models import Resource, Window
from portal.numbers import KW_PER_MW
from portal.web.templatetags import figures
from portal.workflow.models import Answer, WorkflowRecord

BILATERAL_READERS = (Role.REVIEWER, Role.SETTLEMENTS, Role.CREDIT, Role.MARKET_MONITOR, Role.AUDITOR)


class BilateralQuerySet(models.QuerySet["Bilateral"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("submitter", "counterparty", staff=BILATERAL_READERS))

    def with_details(self) -> Self:
        return self.select_related("submitter", "counterparty", "transferring", "acquiring", "window")


class Bilateral(WorkflowRecord):
    """A monthly Capacity Supply Obligation Bilateral (III.13.5.1)."""

    class State(models.TextChoices):
        NEW = "new"  # only until the transaction that enters it has checked it
        SUBMITTED = "submitted", "Awaiting confirmation"
        CONFIRMED = "confirmed", "Awaiting ISO review"
        APPROVED = "approved"
        REJECTED = "rejected"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"

    TONES = {State.SUBMITTED: "waiting", State.CONFIRMED: "waiting", State.APPROVED: "good", State.REJECTED: "bad"}

    state = models.CharField(max_length=12, choices=State, default=State.NEW, db_index=True)
    window = models.ForeignKey(Window, models.PROTECT, related_name="+")
    month = MonthField()
    transferring = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    acquiring = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    mw = MegawattField("MW", validators=[MinValueValidator(Decimal("0.001"))])
    price = CapacityPriceField(default=0, validators=[MinValueValidator(Decimal(0))])
    submitter = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    counterparty = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    submitter_sheds = models.BooleanField()
    confirmed_at = models.DateTimeField(null=True, blank=True)

    objects = BilateralQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Bilateral {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("bilaterals:detail", args=[self.pk])

    @property
    def transferring_party(self) -> Organisation:
        return self.submitter if self.submitter_sheds else self.counterparty

    @property
    def acquiring_party(self) -> Organisation:
        return self.counterparty if self.submitter_sheds else self.submitter

    def summary(self) -> str:
        return f"{figures.mw(self.mw)} MW in {self.month.name}, from {self.transferring.name} to {self.acquiring.name}"

    def answers(self) -> list[Answer]:
        value = (self.mw * KW_PER_MW * self.price).quantize(Decimal("0.01"), ROUND_HALF_UP)
        terms = {
            "Obligation Month": self.month.name,
            "Sheds the obligation": f"{self.transferring}, led by {self.transferring_party}",
            "Takes it on": f"{self.acquiring}, led by {self.acquiring_party}",
            "Amount": f"{figures.mw(self.mw)} MW",
            "Price": f"{figures.price(self.price)}/kW-month",
            "Settled by the ISO": f"{figures.money(value)}, from the side that sheds to the side that takes on",
        }
        return [Answer("Terms", label, text) for label, text in terms.items()]
