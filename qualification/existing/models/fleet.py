"""What the ISO knows of each existing resource, whatever the period."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Self

from django.db import models

from portal.accounts.models import Organisation, User
from portal.accounts.roles import QUALIFICATION_STAFF
from portal.fields import MegawattField, MonthField
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import ResourceType, choices
from qualification.schedules.places import Location


class SeasonName(StrEnum):
    SUMMER = "summer"
    WINTER = "winter"


class UnitQuerySet(models.QuerySet["Unit"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("company", staff=QUALIFICATION_STAFF))


class Unit(models.Model):
    code = models.CharField("resource ID", max_length=LONGEST_ID, unique=True)
    name = models.CharField(max_length=LONGEST_NAME)
    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    type = models.CharField(max_length=24, choices=choices(ResourceType))
    location = models.CharField(max_length=32, choices=Location)
    dispatch_zone = models.CharField(max_length=LONGEST_NAME, blank=True)
    economic_minimum_mw = MegawattField(default=Decimal(0))
    # Hydro that is rated month by month.
    is_daily_cycle = models.BooleanField(default=False)
    is_deactivated = models.BooleanField(default=False)
    contract_mw = MegawattField(null=True, blank=True)
    contract_ends_on = models.DateField(null=True, blank=True)

    objects = UnitQuerySet.as_manager()

    class Meta:
        ordering = ["name", "code"]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class Rating(models.Model):
    """Seasonal Claimed Capability, or a demand resource's demand reduction value. It holds until the next."""

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="ratings")
    season = models.CharField(max_length=6, choices=choices(SeasonName))
    effective_on = models.DateField()
    mw = MegawattField()

    class Meta:
        ordering = ["effective_on"]
        constraints = [models.UniqueConstraint(fields=["unit", "season", "effective_on"], name="one_rating_a_day")]

    def __str__(self) -> str:
        return f"{self.mw} MW from {self.effective_on}"


class MonthlyRating(models.Model):
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="monthly_ratings")
    month = MonthField()
    mw = MegawattField()

    class Meta:
        ordering = ["month"]
        constraints = [models.UniqueConstraint(fields=["unit", "month"], name="one_rating_a_month")]

    def __str__(self) -> str:
        return f"{self.mw} MW in {self.month}"


class Output(models.Model):
    """A month of hourly net output in one row, as five years of hours would be 43,800 rows for each resource."""

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="output")
    month = MonthField()
    # MW as text, by the hour's start in ISO 8601.
    hours = models.JSONField()

    class Meta:
        ordering = ["month"]
        constraints = [models.UniqueConstraint(fields=["unit", "month"], name="one_output_a_month")]

    def __str__(self) -> str:
        return f"Output in {self.month}"

    def by_hour(self) -> dict[datetime, Decimal]:
        return {datetime.fromisoformat(start): Decimal(mw) for start, mw in self.hours.items()}


class Award(models.Model):
    """Capacity that cleared as new in a period's auction."""

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="awards")
    period = models.CharField(max_length=7)
    mw = MegawattField()
    later_periods = models.PositiveSmallIntegerField(default=0)
    renewable_mw = MegawattField(default=Decimal(0))
    # A new plant, or a whole resource that cleared as new: this takes the place of its ratings until it operates.
    is_whole = models.BooleanField(default=False)
    commercial_on = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["period"]
        constraints = [models.UniqueConstraint(fields=["unit", "period"], name="one_award_a_period")]

    def __str__(self) -> str:
        return f"{self.mw} MW in {self.period}"

    def binds_in(self, period: str) -> bool:
        """Whether its multi-year election covers that period."""
        return 0 < int(period[:4]) - int(self.period[:4]) <= self.later_periods


class Departure(models.Model):
    """From this period on, all but `remaining_mw` has retired or de-listed for good."""

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="departures")
    period = models.CharField(max_length=7)
    remaining_mw = MegawattField()

    def __str__(self) -> str:
        return f"Down to {self.remaining_mw} MW from {self.period}"
