"""The market tables that are about the whole programme."""

from datetime import date
from typing import Any, ClassVar, Self

from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.dates import Month, show_time
from portal.fields import ExactDecimalField, MegawattField, MoneyField, MonthField, validate_year
from portal.tables.values import LARGEST_NUMBER
from portal.vocabulary import LoadZone, Programme, choices
from portal.workflow.questions import NOT_NEGATIVE
from settlement.files.response_tables import TERMS

READERS = (*PARTICIPANT_ROLES, *MARKET_STAFF)
_USUAL = {column.name: column.default for column in TERMS.columns}
# So that an export can be read again.
WITHIN_A_FILES_RANGE = [*NOT_NEGATIVE, MaxValueValidator(LARGEST_NUMBER - 1)]


def load_zone_field(**options: Any) -> "models.CharField[str, str]":
    return models.CharField("Load Zone", max_length=4, choices=choices(LoadZone), **options)


def _rate(name: str, label: str) -> "MoneyField[Any, Any]":
    return MoneyField(label, default=_USUAL[name], validators=WITHIN_A_FILES_RANGE)


def _count(name: str, label: str, most: int = 999_999, hint: str = "") -> "models.PositiveIntegerField[int, int]":
    return models.PositiveIntegerField(
        label, default=_USUAL[name], help_text=hint, validators=[MaxValueValidator(most)]
    )


class PostedQuerySet(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.has_role(*READERS) else self.none()


class Terms(models.Model):
    """The programme's dates and rates, from one month until the next row's."""

    month = MonthField("from", unique=True)
    last_day = models.DateField("the programme's last day", null=True, blank=True, validators=[validate_year])
    has_day_ahead = models.BooleanField(
        "the day-ahead programme runs", default=True, help_text="Then Network Load bears the real-time programmes too."
    )
    lowest_offer = _rate("lowest_offer", "lowest day-ahead offer ($/MWh)")
    highest_offer = _rate("highest_offer", "highest day-ahead offer ($/MWh)")
    thirty_minute_floor = _rate("thirty_minute_floor", "minimum for 30-minute response ($/MWh)")
    two_hour_floor = _rate("two_hour_floor", "minimum for 2-hour response ($/MWh)")
    price_floor = _rate("price_floor", "minimum and trigger for price response ($/MWh)")
    profiled_floor = _rate("profiled_floor", "minimum for profiled response ($/MWh)")
    annual_fee = _rate("annual_fee", "a non-participant's annual fee ($)")
    price_installations = _count("price_installations", "price response installations to subsidise")
    price_subsidy = _rate("price_subsidy", "price response subsidy ($/kW)")
    price_subsidy_without_lan = _rate("price_subsidy_without_lan", "price response subsidy without a LAN ($/kW)")
    demand_installations = _count("demand_installations", "30-minute and 2-hour installations to subsidise")
    demand_subsidy = _rate("demand_subsidy", "30-minute and 2-hour subsidy ($/kW)")
    demand_subsidy_without_lan = _rate(
        "demand_subsidy_without_lan", "30-minute and 2-hour subsidy without a LAN ($/kW)"
    )
    monthly_subsidy = _rate("monthly_subsidy", "monthly subsidy from 300 kW ($)")
    pilot_mw = MegawattField(
        "size of the reserve pilot (MW)", default=_USUAL["pilot_mw"], validators=WITHIN_A_FILES_RANGE
    )
    pilot_first_hour = _count(
        "pilot_first_hour", "hour at which the pilot's availability starts", 23, "On working days."
    )
    pilot_hours = _count("pilot_hours", "hours of availability", 24)

    objects: ClassVar = PostedQuerySet.as_manager()

    class Meta:
        ordering = ["-month"]
        verbose_name_plural = "terms"

    def __str__(self) -> str:
        return f"Load response terms from {self.month.name}"

    def get_absolute_url(self) -> str:
        return reverse("response:terms")

    @classmethod
    def on(cls, day: date) -> "Terms | None":
        """None when the programme does not run on that day."""
        terms: Terms | None = cls.objects.filter(month__lte=Month.of(day)).first()
        return terms if terms and day <= (terms.last_day or day) else None


class Event(models.Model):
    """An instruction to reduce, or for price response an eligibility period. Every participant may read it."""

    start = models.DateTimeField(db_index=True)
    end = models.DateTimeField()
    programme = models.CharField(max_length=16, choices=choices(Programme))
    issued_at = models.DateTimeField(null=True)
    load_zone = load_zone_field(blank=True)
    block = models.PositiveIntegerField(null=True)
    audit = models.BooleanField(default=False)
    forecast_price = MoneyField(null=True)
    declared_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects: ClassVar = PostedQuerySet.as_manager()

    class Meta:
        ordering = ["-start", "-id"]

    def __str__(self) -> str:
        return f"{self.get_programme_display()}{' audit' * self.audit}, {show_time(self.start)}"

    def get_absolute_url(self) -> str:
        return reverse("response:event", args=[self.pk])

    @property
    def reference(self) -> str:
        return str(self)

    @property
    def scope(self) -> str:
        parts = [self.get_load_zone_display(), "" if self.block is None else f"Block {self.block}"]
        return ", ".join(filter(None, parts)) or "The whole system"


class ZonalPrice(models.Model):
    hour_start = models.DateTimeField()
    load_zone = load_zone_field()
    day_ahead = ExactDecimalField(null=True)
    real_time = ExactDecimalField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["hour_start", "load_zone"], name="zonal_price_key")]

    def __str__(self) -> str:
        return f"Prices in {self.load_zone} from {show_time(self.hour_start)}"


class ReservePrice(models.Model):
    month = MonthField()
    load_zone = load_zone_field()
    reserve_price = ExactDecimalField()
    strike_price = ExactDecimalField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "load_zone"], name="reserve_price_key")]

    def __str__(self) -> str:
        return f"Reserve prices in {self.load_zone} for {self.month}"


class CostBasis(models.Model):
    month = MonthField()
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    load_zone = load_zone_field()
    load_mwh = ExactDecimalField()
    deviation_mwh = ExactDecimalField()
    administrative_charges = MoneyField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "participant", "load_zone"], name="cost_basis_key")]
        verbose_name_plural = "cost bases"

    def __str__(self) -> str:
        return f"Cost bases of {self.participant_id} in {self.load_zone} for {self.month}"
