from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models import F
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.fields import MoneyField
from portal.numbers import Fraction, to_decimal
from portal.workflow import questions as ask

CREDIT_STAFF = (Role.CREDIT, Role.AUDITOR)


class AccountQuerySet(models.QuerySet["Account"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("company", staff=CREDIT_STAFF))

    def lock(self, company: str) -> "Account":
        """Whoever tests or changes a company's collateral holds this lock, and takes it after any period's."""
        return self.select_for_update(no_key=True).get_or_create(company_id=company)[0]

    def by_risk(self) -> Self:
        return self.order_by(F("short_from").asc(nulls_last=True), "-usage", "company__name")


class Account(models.Model):
    """A company's standing, as its last credit test left it."""

    class State(models.TextChoices):
        GOOD = "good", "In good standing"
        SHORT = "short", "Short, and must cure"
        SUSPENDED = "suspended", "In default, and suspended"

    TONES = {State.GOOD: "good", State.SHORT: "waiting", State.SUSPENDED: "bad"}
    # The usage of a company with a requirement and nothing posted.
    UNBOUNDED = 2**31 - 1

    company = models.OneToOneField(Organisation, models.PROTECT, primary_key=True, related_name="account")
    state = models.CharField(max_length=10, choices=State, default=State.GOOD)
    required = MoneyField(default=Decimal(0))
    posted = MoneyField(default=Decimal(0))
    usage = models.PositiveIntegerField(default=0, help_text="Required ÷ posted, in hundredths of a percent.")
    noticed_percent = models.PositiveSmallIntegerField(default=0)
    cure_by = models.DateTimeField(null=True, blank=True)
    # Its last suspension that has ended.
    suspended_from = models.DateTimeField(null=True, blank=True)
    suspended_until = models.DateTimeField(null=True, blank=True)
    short_from = models.DateTimeField(null=True, blank=True, help_text="When it fell short, or will as things stand.")
    short_by = MoneyField(default=Decimal(0))
    # The keys of the instruments whose expiry will leave it short.
    needed_at_expiry = models.JSONField(default=list, blank=True)
    tested_at = models.DateTimeField(null=True, blank=True)
    next_test_at = models.DateTimeField(null=True, blank=True)

    pays_well_since = ask.day("satisfactory payment history since", "A guaranty needs six months of it.")
    is_demand_response_only = ask.yes_no("is it a demand-response-only participant?")

    objects = AccountQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Financial assurance of {self.company}"

    def get_absolute_url(self) -> str:
        return reverse("assurance:detail", args=[self.pk])

    @property
    def usage_in_words(self) -> str:
        return "Nothing posted" if self.usage == self.UNBOUNDED else f"{to_decimal(Fraction(self.usage, 100))}%"
