from datetime import datetime, timedelta
from decimal import Decimal
from typing import Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.functions import Least
from django.db.models.lookups import GreaterThan
from django.urls import reverse

from auctions.base.modelling import ZoneTerms
from auctions.base.models import AUCTION_STAFF, Auction
from auctions.clearing.auction import Side
from portal.accounts.models import User
from portal.dates import Month
from portal.fields import CapacityPriceField, MegawattField, MonthField
from portal.market.models import ObligationEntry, Resource, Season
from portal.tables.schema import LONGEST_ID
from portal.vocabulary import Source, ZoneKind
from portal.workflow import questions as ask
from portal.workflow.sections import Row, Section

SIDES = {Side.SUPPLY.value: "Supply offer", Side.DEMAND.value: "Demand bid"}
# The tariff asks for 15 days. These leave time for a plan, which takes ten Business Days (III.13.4.2.1.3(a)).
NOTICE_OF_LIMITS = timedelta(days=21)
# From then on, demand curves take the place of the ISO's bids and offers for the system (III.13.4.3).
FIRST_PERIOD_OF_CURVES = "2018-19"


class Reconfiguration(Auction):
    class Kind(models.TextChoices):
        FIRST = "first", "First annual reconfiguration auction"
        SECOND = "second", "Second annual reconfiguration auction"
        THIRD = "third", "Third annual reconfiguration auction"
        MONTHLY = "monthly", "Monthly reconfiguration auction"

    QUESTIONS = ["opens_at", "closes_at", "requirement_mw", "releases_surplus", "curve_points", "zone_limits"]
    QUESTIONS += ["transfer_limits"]

    kind = models.CharField(max_length=8, choices=Kind, editable=False)
    month = MonthField(blank=True, editable=False)
    opens_at = models.DateTimeField("opens for offers and bids")
    closes_at = models.DateTimeField("deadline for offers and bids")
    releases_surplus = ask.yes_no("will the ISO offer to release a surplus?", "In the third auction it must.")
    notified_at = models.DateTimeField(null=True, editable=False)
    # Of all that the engine was given, so that approval can tell whether any of it has changed.
    digest = models.CharField(max_length=64, editable=False)
    # Whether the last sweep found another digest. Approval does not rely on it.
    is_outdated = models.BooleanField(default=False, editable=False)
    # How many times it has been cleared. An approval names the clearing that it means.
    clearing = models.PositiveSmallIntegerField(default=0, editable=False)
    # What became of each of the ISO's own orders, in words.
    iso_results = models.JSONField(default=list, editable=False)
    # For the chart, which only staff see: its steps are the companies' own offers.
    curves = models.JSONField(default=dict, encoder=DjangoJSONEncoder, editable=False)

    class Meta:
        ordering = ["closes_at", "id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for {self.month.name if self.month else self.period_id}"

    def get_absolute_url(self) -> str:
        return reverse("reconfiguration:detail", args=[self.pk])

    def sections(self) -> list[Section]:
        for_system = ["requirement_mw", *["releases_surplus"] * (self.kind != self.Kind.THIRD)]
        asked = [*for_system * (self.period_id < FIRST_PERIOD_OF_CURVES), "curve_points"] if self.is_annual else []
        asked += ["zone_limits", "transfer_limits"]
        return [
            Section("dates", "Dates", "III.13.4.2", ["opens_at", "closes_at"]),
            Section("terms", "Terms", "III.13.4.5", asked, optional=asked),
        ]

    @property
    def is_annual(self) -> bool:
        return self.kind != self.Kind.MONTHLY

    @property
    def source(self) -> Source:
        return Source.ANNUAL_AUCTION if self.is_annual else Source.MONTHLY_AUCTION

    @property
    def months(self) -> list[Month]:
        return [self.month] if self.month else self.period.months

    @property
    def notifies_at(self) -> datetime:
        return min(self.opens_at, self.closes_at - NOTICE_OF_LIMITS) if self.is_annual else self.opens_at

    def zones(self) -> list[ZoneTerms]:
        """Rest-of-Pool comes first."""
        updated = {limit.zone: limit.limit_mw for limit in self.zone_limits.all()}
        zones = sorted(self.period.zones.all(), key=lambda zone: zone.kind != ZoneKind.REST_OF_POOL)
        return [ZoneTerms(zone.name, zone.kind, updated.get(zone.name, zone.limit_mw)) for zone in zones]

    def companies(self) -> list[str]:
        return sorted(set(self.period.resources.values_list("participant", flat=True)))


class ZoneLimit(Row):
    HELP = "Only for a Local Sourcing Requirement or Maximum Capacity Limit that differs from the period's own."

    auction = models.ForeignKey(Reconfiguration, models.CASCADE, related_name="zone_limits")
    zone = models.CharField("constrained zone", max_length=LONGEST_ID)
    limit_mw = MegawattField("limit (MW)", validators=ask.NOT_NEGATIVE)

    class Meta(Row.Meta):
        verbose_name = "updated zone limit"


class CapacityQuerySet(models.QuerySet["Capacity"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("resource__participant", staff=AUCTION_STAFF))

    def with_details(self) -> Self:
        return self.select_related("resource__participant", "resource__zone")

    def possibly_short(self) -> Self:
        """Leaves out only those that could meet, in either season, every obligation that they have ever taken on."""
        taken_on = ObligationEntry.objects.filter(resource=models.OuterRef("resource"), mw__gt=0).order_by()
        total = taken_on.values("resource").annotate(total=models.Sum("mw")).values("total")
        return self.filter(GreaterThan(models.Subquery(total), Least("summer_mw", "winter_mw")))


class Capacity(models.Model):
    """A resource's ARA Qualified Capacity in one auction, as it was notified (III.13.4.2.1.2)."""

    class Plan(models.TextChoices):
        SUBMITTED = "submitted", "Awaiting review"
        ACCEPTED = "accepted"
        REJECTED = "rejected"

    auction = models.ForeignKey(Reconfiguration, models.CASCADE, related_name="capacities")
    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    summer_mw = MegawattField()
    winter_mw = MegawattField()
    basis = models.TextField()
    # How it will make good a significant decrease (III.13.4.2.1.3(a)).
    plan = models.TextField(blank=True)
    plan_state = models.CharField(max_length=10, choices=Plan, blank=True)
    plan_reason = models.TextField(blank=True)

    objects = CapacityQuerySet.as_manager()

    class Meta:
        ordering = ["resource__name", "id"]
        verbose_name_plural = "capacities"
        constraints = [models.UniqueConstraint(fields=["auction", "resource"], name="one_capacity_of_a_resource")]
        indexes = [
            models.Index(fields=["plan_state"], condition=models.Q(plan_state="submitted"), name="plans_to_decide")
        ]

    def __str__(self) -> str:
        return str(self.resource)

    def get_absolute_url(self) -> str:
        return reverse("reconfiguration:capacity", args=[self.pk])

    def mw_in(self, month: Month) -> Decimal:
        return self.summer_mw if self.resource.season_of(month) == Season.SUMMER else self.winter_mw


class OrderQuerySet(models.QuerySet["Order"]):
    def visible_to(self, user: User) -> Self:
        visible = self.filter(user.may_read("capacity__resource__participant", staff=AUCTION_STAFF))
        if user.organisation.is_iso:
            return visible
        # Until the results are approved, the ISO's bid for a resource may still change.
        return visible.filter(models.Q(by__isnull=False) | models.Q(auction__state=Auction.State.APPROVED))

    def standing(self) -> Self:
        return self.filter(withdrawn_at=None)

    def sent_by(self, company: str) -> Self:
        """Without those that the ISO entered for its resources."""
        return self.filter(capacity__resource__participant=company).exclude(by=None)


class Order(models.Model):
    """A supply offer or a demand bid. One that is withdrawn stays on record."""

    auction = models.ForeignKey(Reconfiguration, models.CASCADE, related_name="orders")
    capacity = models.ForeignKey(Capacity, models.CASCADE, related_name="orders")
    side = models.CharField(max_length=6, choices=SIDES)
    mw = MegawattField()
    price = CapacityPriceField()
    # Empty when the ISO entered it for a resource that has not covered a shortfall.
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)
    # From the latest clearing. Its company learns these once the results are approved.
    cleared_mw = MegawattField(null=True)
    clearing_price = CapacityPriceField(null=True)
    note = models.TextField(blank=True)
    rejection = models.TextField(blank=True)

    objects = OrderQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.get_side_display()} for {self.capacity}"

    @property
    def remark(self) -> str:
        return f"Rejected for reliability: {self.rejection}" if self.rejection else self.note
