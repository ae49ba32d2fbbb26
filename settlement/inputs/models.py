"""What settlement needs beyond the shared market. Each model is a market table, with the same columns.

Zones and resources are held by their IDs and checked on loading, since the row that an ID means depends on the period.
"""

from typing import Any, Self

from django.db import models

from portal.accounts.models import Organisation, User
from portal.accounts.roles import MARKET_STAFF
from portal.fields import CapacityPriceField, ExactDecimalField, MegawattField, MoneyField, MonthField
from portal.market.models import Caused
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import Condition, OperatingState, choices


def _id(*, blank: bool = False) -> "models.CharField[str, str]":
    return models.CharField(max_length=LONGEST_ID, blank=blank)


def _participant() -> "models.ForeignKey[Any, Organisation]":
    return models.ForeignKey(Organisation, models.PROTECT, related_name="+")


def _one_row_for(*fields: str) -> list[models.BaseConstraint]:
    return [models.UniqueConstraint(fields=fields, name="%(class)s_key")]


class InputRow(models.Model):
    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"


class Span(InputRow):
    first_month = MonthField()
    last_month = MonthField()

    class Meta:
        abstract = True


class PeakLoad(Span):
    participant = _participant()
    zone = _id()
    peak_mw = MegawattField()


class Transfer(Caused, InputRow):
    mw = MegawattField()
    reference = models.CharField(max_length=LONGEST_NAME, blank=True)
    resettlement = models.BooleanField(default=False)

    class Meta:
        abstract = True


class LoadTransferQuerySet(models.QuerySet["LoadTransfer"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("from_participant", "to_participant", staff=MARKET_STAFF))


class LoadTransfer(Transfer, Span):
    from_participant = _participant()
    to_participant = _participant()
    zone = _id()

    objects = LoadTransferQuerySet.as_manager()


class Hqicc(Span):
    participant = _participant()
    zone = _id()
    mw = MegawattField()


class TransferRight(Span):
    participant = _participant()
    zone = _id()
    mw = MegawattField()
    pool_planned = models.BooleanField()


class Export(Span):
    resource = _id()
    interface_zone = _id()
    mw = MegawattField()


class MonthlyPer(InputRow):
    month = MonthField()
    zone = _id()
    per = ExactDecimalField()

    class Meta:
        constraints = _one_row_for("month", "zone")


class EnergyPrice(InputRow):
    hour_start = models.DateTimeField()
    zone = _id()
    lmp = ExactDecimalField()
    system_load_mw = MegawattField()

    class Meta:
        constraints = _one_row_for("hour_start", "zone")


class SystemLoad(InputRow):
    hour_start = models.DateTimeField(unique=True)
    mw = MegawattField()


class FuelPrice(InputRow):
    date = models.DateField(unique=True)
    oil = ExactDecimalField(null=True)
    gas = ExactDecimalField(null=True)


class Scarcity(InputRow):
    interval_start = models.DateTimeField()
    condition = models.CharField(max_length=16, choices=choices(Condition))
    zone = _id(blank=True)
    requirement_mw = MegawattField()
    net_import_mw = MegawattField(null=True)
    balancing_ratio = ExactDecimalField(null=True)

    class Meta:
        constraints = _one_row_for("interval_start", "condition", "zone")


class Reading(InputRow):
    interval_start = models.DateTimeField()
    resource = _id()
    energy_mw = MegawattField()
    reserve_mw = MegawattField(null=True)
    net_supply_mw = MegawattField(null=True)
    export_mw = MegawattField(null=True)
    dispatch_limit_mw = MegawattField(null=True)

    class Meta:
        constraints = _one_row_for("interval_start", "resource")


class ScoreTransfer(Transfer):
    interval_start = models.DateTimeField(db_index=True)
    from_resource = _id()
    to_resource = _id()


class Supplement(Transfer):
    date = models.DateField(db_index=True)
    from_resource = _id()
    to_resource = _id()


class ShortageSpan(InputRow):
    zone = _id(blank=True)
    start = models.DateTimeField()
    end = models.DateTimeField()


class Availability(InputRow):
    hour_start = models.DateTimeField()
    resource = _id()
    available_mw = MegawattField()

    class Meta:
        constraints = _one_row_for("hour_start", "resource")


class ResourceState(InputRow):
    hour_start = models.DateTimeField()
    resource = _id()
    state = models.CharField(max_length=24, choices=choices(OperatingState))
    mw = MegawattField(null=True)
    start_hours = ExactDecimalField(null=True)
    competitive = models.BooleanField()
    grandfathered = models.BooleanField()

    class Meta:
        constraints = _one_row_for("hour_start", "resource")


class ForcedOutage(InputRow):
    start = models.DateTimeField()
    resource = _id()
    end = models.DateTimeField()

    class Meta:
        constraints = _one_row_for("start", "resource")


class DemandValue(Caused, InputRow):
    month = MonthField()
    resource = _id()
    reduction_mw = MegawattField()
    net_supply_mw = MegawattField(null=True)
    audited_on = models.DateField(null=True)
    reference = models.CharField(max_length=LONGEST_NAME, blank=True)

    class Meta:
        constraints = _one_row_for("month", "resource")


class DemandReading(InputRow):
    hour_start = models.DateTimeField()
    resource = _id()
    reduction_mw = MegawattField()
    customer_load_mw = MegawattField(null=True)

    class Meta:
        constraints = _one_row_for("hour_start", "resource")


class CriticalHour(InputRow):
    hour_start = models.DateTimeField()
    zone = _id(blank=True)

    class Meta:
        constraints = _one_row_for("hour_start", "zone")


class Dispatch(InputRow):
    hour_start = models.DateTimeField()
    resource = _id()
    instructed_mw = MegawattField()
    delivered_mw = MegawattField()
    area = _id(blank=True)
    customer_load_mw = MegawattField(null=True)

    class Meta:
        constraints = _one_row_for("hour_start", "resource")


class LeadChange(InputRow):
    date = models.DateField()
    resource = _id()
    from_participant = _participant()
    to_participant = _participant()

    class Meta:
        constraints = _one_row_for("date", "resource")


class MultiYearAward(InputRow):
    period = models.CharField(max_length=7)
    resource = _id()
    price = CapacityPriceField()
    base_index = ExactDecimalField()
    index = ExactDecimalField()
    before_ninth_auction = models.BooleanField()
    reserve_margin_factor = ExactDecimalField(null=True)

    class Meta:
        constraints = _one_row_for("period", "resource", "price")


class TransmissionWait(Span):
    resource = _id()
    audited_mw = MegawattField(null=True)


class Retention(Span):
    resource = _id()
    region = _id()
    mw = MegawattField()
    price = CapacityPriceField(null=True)
    monthly_cost = MoneyField(null=True)


class NetworkLoad(Span):
    participant = _participant()
    region = _id()
    mw = MegawattField()


class Change(models.Model):
    """That a statement wrote to one of the market's tables. See `changes`."""

    # The table's name in the database. Empty for a change that outdates every answer.
    written = models.CharField(max_length=63, db_default="")
    # Random. Serial numbers commit out of order, and a restored database gives them out again.
    mark = models.BigIntegerField(db_default=0)

    def __str__(self) -> str:
        return f"Change {self.pk}"
