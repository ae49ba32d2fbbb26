"""Enrolled assets, and the market tables that are about one of them."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, ClassVar, Self

import numpy as np
from django.conf import settings
from django.db import models
from django.db.models import OuterRef, Q, Subquery
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import eastern_date, eastern_time, show_day, show_time
from portal.fields import MegawattField, MoneyField, PercentField
from portal.indexes import SubstringIndex
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import CurtailmentKind, Programme, choices
from settlement.load_response.models.programme import ZonalPrice, load_zone_field
from settlement.rules.response import meters

STAFF = (Role.REVIEWER, Role.SETTLEMENTS, Role.MARKET_MONITOR, Role.AUDITOR)
# As stored, whatever the machine's own order of bytes.
_KW = np.dtype("<i4")


class AssetQuerySet(models.QuerySet["Asset"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("participant", staff=STAFF))

    def during(self, first: date, last: date) -> Self:
        return self.filter(Q(last_day=None) | Q(last_day__gte=first), first_day__lte=last)


class Asset(models.Model):
    """One or more customers in one Load Zone, enrolled together in one real-time programme."""

    code = models.CharField("ID", max_length=LONGEST_ID, unique=True)
    name = models.CharField(max_length=LONGEST_NAME)
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    load_zone = load_zone_field()
    programme = models.CharField(max_length=16, choices=choices(Programme))
    first_day = models.DateField()
    last_day = models.DateField(null=True)
    mw = MegawattField()
    maximum_load_mw = MegawattField(null=True)
    net_supply_limit_mw = MegawattField(null=True)
    response_percent = PercentField(null=True)
    block = models.PositiveIntegerField(null=True)
    capacity_resource = models.CharField(max_length=LONGEST_ID, blank=True)
    late_reporting = models.BooleanField(default=False)
    non_participant = models.BooleanField(default=False)

    objects = AssetQuerySet.as_manager()

    class Meta:
        ordering = ["name", "id"]
        indexes = [SubstringIndex(fields=["name", "code"], name="asset_search")]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    def get_absolute_url(self) -> str:
        return reverse("response:asset", args=[self.pk])

    def is_enrolled_on(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or day)

    @property
    def has_baseline(self) -> bool:
        return self.programme != Programme.PROFILED


class AssetRowQuerySet(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("asset__participant", staff=STAFF))


class AssetRow(models.Model):
    asset = models.ForeignKey(Asset, models.PROTECT, to_field="code", related_name="%(class)ss")
    # Empty for a row that was loaded from a file.
    entered_at = models.DateTimeField(null=True)

    objects = AssetRowQuerySet.as_manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} of {self.asset_id}"

    @property
    def reference(self) -> str:
        return str(self)


def _one_row_for(*fields: str) -> list[models.BaseConstraint]:
    return [models.UniqueConstraint(fields=["asset", *fields], name="response_%(class)s_key")]


class Installation(AssetRow):
    date = models.DateField()
    customer = models.CharField(max_length=LONGEST_ID, db_index=True)
    mw = MegawattField()
    cost = MoneyField()
    has_lan = models.BooleanField()

    class Meta:
        constraints = _one_row_for("customer")


class PilotContract(AssetRow):
    first_day = models.DateField()
    last_day = models.DateField()
    mw = MegawattField()

    class Meta:
        constraints = _one_row_for("first_day")


class Curtailment(AssetRow):
    first_day = models.DateField()
    last_day = models.DateField()
    kind = models.CharField(max_length=12, choices=choices(CurtailmentKind))

    class Meta:
        ordering = ["-first_day", "-id"]
        constraints = _one_row_for("first_day")

    def __str__(self) -> str:
        days = f"{show_day(self.first_day)} to {show_day(self.last_day)}"
        return f"{self.get_kind_display()} curtailment of {self.asset}, {days}"


class DayAheadQuerySet(AssetRowQuerySet):
    def with_prices(self) -> Self:
        prices = ZonalPrice.objects.filter(hour_start=OuterRef("hour_start"), load_zone=OuterRef("asset__load_zone"))
        return self.select_related("asset").annotate(day_ahead=Subquery(prices.values("day_ahead")))


class DayAheadOffer(AssetRow):
    """One hour of a day-ahead offer."""

    hour_start = models.DateTimeField()
    mw = MegawattField()
    price = MoneyField()
    # From `with_prices`.
    day_ahead: Decimal | None

    objects: ClassVar = DayAheadQuerySet.as_manager()

    class Meta:
        ordering = ["-hour_start", "asset_id"]
        constraints = _one_row_for("hour_start")

    def __str__(self) -> str:
        return f"Offer of {self.asset} from {show_time(self.hour_start)}"

    @staticmethod
    def deadline_for(day: date) -> datetime:
        closes = settings.DAY_AHEAD_CLOSES
        return eastern_time(day - timedelta(days=1), closes.hour, closes.minute)

    @property
    def day(self) -> date:
        return eastern_date(self.hour_start)

    @property
    def outcome(self) -> str:
        return (
            "Awaiting prices"
            if self.day_ahead is None
            else "Cleared"
            if self.price <= self.day_ahead
            else "Not cleared"
        )


class Reduction(AssetRow):
    interval_start = models.DateTimeField(db_index=True)
    reduction_mw = MegawattField()
    capacity_mw = MegawattField(null=True)
    net_supply_mw = MegawattField(null=True)
    baseline_mw = MegawattField(null=True)
    adjusted_mw = MegawattField(null=True)
    meter_mw = MegawattField(null=True)
    days = models.CharField(max_length=LONGEST_NAME, blank=True)
    resettlement = models.BooleanField(default=False)

    class Meta:
        ordering = ["interval_start", "asset_id"]
        constraints = _one_row_for("interval_start")


class MeterDay(AssetRow):
    """A day's five-minute readings in one row, since a thousand assets give nine million a month."""

    day = models.DateField()
    packed = models.BinaryField()
    is_complete = models.BooleanField()

    class Meta:
        constraints = _one_row_for("day")

    @property
    def kw(self) -> meters.MeterDay:
        return np.frombuffer(self.packed, _KW).astype(np.int32)

    @kw.setter
    def kw(self, readings: meters.MeterDay) -> None:
        self.packed, self.is_complete = readings.astype(_KW).tobytes(), meters.is_complete(readings)
