from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar, Self

from django.contrib.contenttypes.fields import GenericForeignKey
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Upper
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import MARKET_STAFF
from portal.append_only import AppendOnly, AppendOnlyQuerySet
from portal.dates import Month, months_of, show_day
from portal.fields import CapacityPriceField, ExactDecimalField, MegawattField, MonthField
from portal.indexes import SubstringIndex
from portal.prepared import prepared
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import DEMAND_TYPES, Edition, ResourceType, Source, StrikeFuel, ZoneKind, choices

# III.13.5.1(a)
SUMMER_MONTHS = range(6, 10)
DEMAND_SUMMER_MONTHS = range(4, 12)


class Season(models.TextChoices):
    SUMMER = "summer"
    WINTER = "winter"


class PublicQuerySet(models.QuerySet):  # type: ignore[type-arg]
    """For what the ISO posts to the whole market."""

    def visible_to(self, user: User) -> Self:
        return self.all()


class PeriodQuerySet(PublicQuerySet):
    def with_resources(self) -> Self:
        # In order, so that PostgreSQL takes the index. For EXISTS it reads every resource.
        any_resource = Resource.objects.filter(period=models.OuterRef("pk")).order_by("code").values("pk")[:1]
        return self.alias(resource=models.Subquery(any_resource)).filter(resource__isnull=False)

    def lock(self, period: str) -> "Period":
        """Whoever changes or settles a period's obligations holds this lock until their transaction ends."""
        locked: Period = self.select_for_update(no_key=True).get(pk=period)
        return locked

    def lock_all(self) -> None:
        list(self.select_for_update(no_key=True).order_by("pk"))


class Period(models.Model):
    """A Capacity Commitment Period: June to May."""

    id = models.CharField("period", primary_key=True, max_length=7)
    rules = models.CharField(max_length=4, choices=choices(Edition))
    starting_price = CapacityPriceField()
    peak_forecast_mw = MegawattField()
    loss_factor = ExactDecimalField(default=Decimal("1.08"))
    reserve_margin_factor = ExactDecimalField(default=Decimal(1))
    performance_rate = ExactDecimalField(null=True, blank=True)
    strike_fuel = models.CharField(max_length=6, choices=choices(StrikeFuel), blank=True)
    winter_peak_forecast_mw = MegawattField(null=True, blank=True)
    emergency_limit_mw = MegawattField(null=True, blank=True)

    objects = PeriodQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.id

    @property
    def months(self) -> list[Month]:
        return months_of(self.id)

    @property
    def first_day(self) -> date:
        return self.months[0].first_day

    @property
    def last_day(self) -> date:
        return self.months[-1].last_day

    @cached_property
    def dates(self) -> "dict[str, Window]":
        """Its qualification dates, by kind. See `shared_periods` for a list of records."""
        return {window.kind: window for window in _qualification_dates(self.pk)}

    def deadline(self, kind: "Window.Kind") -> datetime | None:
        return self.dates[kind].closes_at if kind in self.dates else None

    def has_passed(self, kind: "Window.Kind", now: datetime) -> bool:
        return (deadline := self.deadline(kind)) is not None and now > deadline


@prepared
def _qualification_dates(period: str) -> "models.QuerySet[Window]":
    return Window.objects.filter(period=period, month="").exclude(kind__in=Window.ANNUAL_BILATERALS)


def shared_periods() -> "models.Prefetch[Any]":
    """A join would give each row a period of its own, and each of those would read its own dates."""
    return models.Prefetch("period", Period.objects.select_related("schedule"))


class Zone(models.Model):
    """A Capacity Zone. Each period's auction draws its own."""

    period = models.ForeignKey(Period, models.PROTECT, related_name="zones")
    name = models.CharField(max_length=LONGEST_ID)
    kind = models.CharField(max_length=12, choices=choices(ZoneKind))
    clearing_price = CapacityPriceField()
    peak_mw = MegawattField()
    # The Local Sourcing Requirement, or the Maximum Capacity Limit of an export-constrained zone.
    limit_mw = MegawattField(null=True, blank=True)

    objects = PublicQuerySet.as_manager()

    class Meta:
        ordering = ["period", "name"]
        constraints = [models.UniqueConstraint(fields=["period", "name"], name="one_zone_of_a_name_in_a_period")]

    def __str__(self) -> str:
        return self.name


class ResourceQuerySet(models.QuerySet["Resource"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("participant", staff=MARKET_STAFF))


class Resource(models.Model):
    """A resource in one period. Its code stays the same from period to period; the rest may change."""

    period = models.ForeignKey(Period, models.PROTECT, related_name="resources")
    code = models.CharField("resource ID", max_length=LONGEST_ID)
    name = models.CharField(max_length=LONGEST_NAME)
    participant = models.ForeignKey(Organisation, models.PROTECT, related_name="resources")
    zone = models.ForeignKey(Zone, models.PROTECT, related_name="resources")
    type = models.CharField(max_length=24, choices=choices(ResourceType))
    summer_mw = MegawattField()
    winter_mw = MegawattField()

    objects = ResourceQuerySet.as_manager()

    class Meta:
        ordering = ["-period_id", "name", "code"]
        constraints = [models.UniqueConstraint(fields=["period", "code"], name="one_resource_of_a_code_in_a_period")]
        indexes = [
            SubstringIndex(fields=["name", "code"], name="resource_search"),
            models.Index(fields=["-period", "name", "code"], name="resource_order"),
            models.Index(Upper("name"), name="resource_exact_name"),
            models.Index(Upper("code"), name="resource_exact_code"),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    def get_absolute_url(self) -> str:
        return reverse("market:resource", args=[self.pk])

    def season_of(self, month: Month) -> Season:
        summer = DEMAND_SUMMER_MONTHS if self.type in DEMAND_TYPES else SUMMER_MONTHS
        return Season.SUMMER if month.number in summer else Season.WINTER

    def qualified_mw(self, month: Month) -> Decimal:
        return self.summer_mw if self.season_of(month) == Season.SUMMER else self.winter_mw


class OutageQuerySet(models.QuerySet["Outage"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("resource__participant", staff=MARKET_STAFF))

    def during(self, month: Month) -> Self:
        return self.filter(first_day__lte=month.last_day, last_day__gte=month.first_day)


class Outage(models.Model):
    """An outage that the ISO has approved."""

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="outages")
    first_day = models.DateField()
    last_day = models.DateField()

    objects = OutageQuerySet.as_manager()

    class Meta:
        ordering = ["-first_day", "id"]

    def __str__(self) -> str:
        return f"Outage of {self.resource.name} from {show_day(self.first_day)} to {show_day(self.last_day)}"

    def is_during(self, month: Month) -> bool:
        """As `OutageQuerySet.during`."""
        return self.first_day <= month.last_day and self.last_day >= month.first_day


class Caused(models.Model):
    """A row that knows the record whose approval made it. One loaded from a file has none."""

    cause_type = models.ForeignKey(ContentType, models.PROTECT, null=True, blank=True, related_name="+")
    cause_id = models.PositiveBigIntegerField(null=True, blank=True)
    cause = GenericForeignKey("cause_type", "cause_id")

    class Meta:
        abstract = True


class ObligationQuerySet(AppendOnlyQuerySet["ObligationEntry"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("resource__participant", staff=MARKET_STAFF))

    def in_month(self, month: Month) -> Self:
        return self.filter(first_month__lte=month, last_month__gte=month)

    def in_period(self, period: str) -> Self:
        """Either condition implies the other. With both, a join reads neither table whole."""
        return self.filter(first_month__in=months_of(period), resource__period=period)

    def standing(self) -> Self:
        """Without the pairs of an entry and its reversal, which sum to nothing."""
        # As a join, PostgreSQL expects one row of this, and plans for that.
        return self.filter(~models.Exists(self.model.objects.filter(reverses=models.OuterRef("pk"))), reverses=None)


class ObligationEntry(Caused, AppendOnly):
    """The obligation ledger. A resource's Capacity Supply Obligation in a month is the sum of its entries.

    An entry's months lie within its resource's period.
    """

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="obligations")
    first_month = MonthField()
    last_month = MonthField()
    source = models.CharField(max_length=16, choices=choices(Source))
    mw = MegawattField()
    price = CapacityPriceField(default=0)
    supplied_to = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="+")
    reference = models.CharField(max_length=LONGEST_NAME, blank=True)
    recorded_at = models.DateTimeField()
    reverses = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="reversal")

    objects: ClassVar = ObligationQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "obligation entries"
        constraints = [models.CheckConstraint(condition=Q(first_month__lte=F("last_month")), name="months_in_order")]
        indexes = [models.Index(fields=["first_month", "last_month"], name="ledger_by_month")]

    def __str__(self) -> str:
        return f"{self.mw} MW from {self.first_month} to {self.last_month}"

    def reversed(self, now: datetime) -> "ObligationEntry":
        kept = ("resource_id", "first_month", "last_month", "source", "price", "supplied_to_id", "reference")
        return ObligationEntry(
            **{name: getattr(self, name) for name in kept}, mw=-self.mw, reverses=self, recorded_at=now
        )


class CalendarChange(models.Model):
    """A difference from the US federal holidays: a holiday added, or one made a working day."""

    day = models.DateField(unique=True)
    name = models.CharField(max_length=100, blank=True)
    is_holiday = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.day}: {self.name if self.is_holiday else 'working day'}"


class WindowQuerySet(PublicQuerySet):
    def not_closed_at(self, now: datetime) -> Self:
        return self.filter(closes_at__gte=now)

    def open_at(self, now: datetime) -> Self:
        return self.not_closed_at(now).filter(opens_at__lte=now)


class Window(models.Model):
    """A date in the market's calendar: when a submission is taken, or by when the ISO acts."""

    class Kind(models.TextChoices):
        EXISTING_NOTIFICATION = "existing_notification", "Qualified Capacity notifications"
        REACTIVATION = "reactivation", "Reactivation plans"
        CHALLENGE_OUTCOME = "challenge_outcome", "Outcome of challenges"
        RETIREMENT = "retirement", "Existing Capacity Retirement Deadline"
        RETIREMENT_POSTING = "retirement_posting", "Posting of retirement bids"
        SHOW_OF_INTEREST = "show_of_interest", "Show of Interest"
        CERTIFICATION = "certification", "Demand certifications"
        EXISTING_QUALIFICATION = "existing_qualification", "Existing Capacity Qualification Deadline"
        RETIREMENT_DETERMINATION = "retirement_determination", "Retirement determinations"
        NEW_QUALIFICATION = "new_qualification", "New Capacity Qualification Deadline"
        RETIREMENT_FILING = "retirement_filing", "Retirement filing"
        FREEZE = "freeze", "Start of the freeze on reductions"
        MEMBERSHIP = "membership", "Market Participant status"
        DETERMINATION = "determination", "Qualification determinations"
        BID_POSTING = "bid_posting", "Posting of de-list bidders"
        RENEWABLE = "renewable", "Renewable elections"
        WITHDRAWAL = "withdrawal", "Last withdrawals"
        RENEWABLE_NOTIFICATION = "renewable_notification", "Renewable cap notifications"
        COMPOSITE = "composite", "Composite offers"
        FCM_DEPOSIT = "fcm_deposit", "FCM Deposit and self-supply"
        FINAL_NOTIFICATION = "final_notification", "FCA Qualified Capacity notifications"
        INFORMATIONAL_FILING = "informational_filing", "Informational filing"
        AUCTION = "auction", "Forward Capacity Auction"
        AUCTION_POSTING = "auction_posting", "Postings after the auction"
        MONTHLY_BILATERAL = "monthly_bilateral", "Monthly bilaterals"
        FIRST_ANNUAL_BILATERAL = "first_annual_bilateral", "Annual bilaterals, first window"
        SECOND_ANNUAL_BILATERAL = "second_annual_bilateral", "Annual bilaterals, second window"
        THIRD_ANNUAL_BILATERAL = "third_annual_bilateral", "Annual and seasonal bilaterals, third window"
        PERFORMANCE_BILATERAL = "performance_bilateral", "Extended deadline for performance bilaterals"

    # One goes with each annual reconfiguration auction.
    ANNUAL_BILATERALS = (Kind.FIRST_ANNUAL_BILATERAL, Kind.SECOND_ANNUAL_BILATERAL, Kind.THIRD_ANNUAL_BILATERAL)

    kind = models.CharField(max_length=40, choices=Kind)
    period = models.ForeignKey(Period, models.PROTECT, related_name="windows")
    month = MonthField("obligation month", blank=True)
    # Empty for a plain deadline.
    opens_at = models.DateTimeField("opens", null=True, blank=True)
    closes_at = models.DateTimeField("closes")
    set_at = models.DateTimeField(null=True, editable=False)

    objects = WindowQuerySet.as_manager()

    class Meta:
        ordering = ["closes_at", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "period", "month"],
                name="one_window_of_a_kind",
                violation_error_message="This window exists already. Change its dates instead.",
            ),
            models.CheckConstraint(
                condition=Q(opens_at=None) | Q(opens_at__lt=F("closes_at")),
                name="window_opens_before_it_closes",
                violation_error_message="A window must open before it closes.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.Kind(self.kind).label} for {self.month.name if self.month else self.period_id}"

    def clean(self) -> None:
        trades_supply = self.kind in (self.Kind.MONTHLY_BILATERAL, *self.ANNUAL_BILATERALS)
        if (trades_supply or self.kind == self.Kind.SHOW_OF_INTEREST) and not self.opens_at:
            raise ValidationError({"opens_at": "Say when this window opens."})
        if self.kind not in (self.Kind.MONTHLY_BILATERAL, self.Kind.PERFORMANCE_BILATERAL):
            if self.month:
                raise ValidationError({"month": "This kind of window covers a whole period, so leave the month blank."})
        elif not isinstance(self.month, Month) or self.month.period != self.period_id:
            raise ValidationError({"month": "Give a month within the period."})
        first = self.month or months_of(self.period_id)[0]
        if trades_supply and self.closes_at and self.closes_at > first.start:
            raise ValidationError({"closes_at": f"The window must close before {first.name} begins."})

    def is_open(self, now: datetime) -> bool:
        return (self.opens_at or now) <= now <= self.closes_at
