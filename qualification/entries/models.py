from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models.functions import Least, Upper
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import QUALIFICATION_STAFF
from portal.dates import Month, months_of
from portal.fields import CapacityPriceField, MegawattField
from portal.indexes import SubstringIndex
from portal.market.models import DEMAND_SUMMER_MONTHS, SUMMER_MONTHS, Period, shared_periods
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import DEMAND_TYPES, ResourceType, choices
from qualification.schedules.models import CapacityZone
from qualification.schedules.places import Location

SMALLEST_MW = Decimal("0.1")  # III.13.1


class EntryQuerySet(models.QuerySet):  # type: ignore[type-arg]
    def visible_to(self, user: User) -> Self:
        visible = self.filter(user.may_read("company", staff=QUALIFICATION_STAFF))
        return visible if user.organisation.is_iso else visible.exclude(state=Entry.State.COMPUTED)

    def standing(self) -> Self:
        return self.filter(state__in=Entry.STANDING)

    def with_details(self) -> Self:
        return self.select_related("company").prefetch_related(shared_periods())

    def own_mw(self) -> Decimal:
        """The sum of each entry's `own_mw`."""
        all_year = Least("summer_mw", "winter_mw")
        own = models.Case(models.When(type=ResourceType.INTERMITTENT, then="summer_mw"), default=all_year)
        total: Decimal = self.aggregate(mw=models.Sum(own, default=Decimal(0)))["mw"]
        return total


class Entry(models.Model):
    """A resource, or its new part, as it is qualified for one period's auction."""

    class State(models.TextChoices):
        COMPUTED = "computed", "Not yet notified"
        QUALIFIED = "qualified"
        CONDITIONAL = "conditional", "Qualified on condition"
        DEACTIVATED = "deactivated"
        LEAVING = "leaving", "Leaves before the auction"
        WITHDRAWN = "withdrawn"

    STANDING = (State.QUALIFIED, State.CONDITIONAL)
    TONES = {State.COMPUTED: "waiting", State.QUALIFIED: "good", State.CONDITIONAL: "good"}

    state = models.CharField(max_length=12, choices=State, default=State.COMPUTED)
    period = models.ForeignKey(Period, models.PROTECT, related_name="entries")
    code = models.CharField("resource ID", max_length=LONGEST_ID, db_index=True)
    name = models.CharField(max_length=LONGEST_NAME)
    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    type = models.CharField(max_length=24, choices=choices(ResourceType))
    location = models.CharField(max_length=32, choices=Location)
    is_new = models.BooleanField(default=False)
    summer_mw = MegawattField()
    winter_mw = MegawattField()
    # The periods after this one for which a new resource elected to keep its obligation and price.
    later_periods = models.PositiveSmallIntegerField(default=0)
    # What its renewable election lost to the cap.
    prorated_mw = MegawattField(default=Decimal(0))
    # What retires, or de-lists for good, before the auction.
    leaving_mw = MegawattField(default=Decimal(0))
    fca_mw = MegawattField(null=True, blank=True)
    fca_notified_at = models.DateTimeField(null=True, blank=True)
    # The auction's result. What a second run added is part of `cleared_mw`, at a price of its own.
    cleared_mw = MegawattField(null=True, blank=True)
    clearing_price = CapacityPriceField(null=True, blank=True)
    second_run_mw = MegawattField(default=Decimal(0))
    second_run_price = CapacityPriceField(null=True, blank=True)

    objects = EntryQuerySet.as_manager()

    class Meta:
        ordering = ["-period_id", "name", "id"]
        verbose_name_plural = "entries"
        indexes = [
            SubstringIndex(fields=["name", "code"], name="entry_search"),
            models.Index(fields=["-period", "name", "id"], name="entry_order"),
            models.Index(fields=["-is_new", "name"], name="entrant_order"),
            models.Index(Upper("name"), name="entry_exact_name"),
            models.Index(Upper("code"), name="entry_exact_code"),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code}), {'new in ' if self.is_new else ''}{self.period_id}"

    def get_absolute_url(self) -> str:
        return reverse("entries:detail", args=[self.pk])

    @property
    def is_standing(self) -> bool:
        return self.state in self.STANDING

    @property
    def is_demand(self) -> bool:
        return self.type in DEMAND_TYPES

    @property
    def is_intermittent(self) -> bool:
        return self.type == ResourceType.INTERMITTENT

    @property
    def zone(self) -> CapacityZone:
        return self.period.schedule.zones_by_location()[self.location]

    @property
    def winter_months(self) -> list[Month]:
        summer = DEMAND_SUMMER_MONTHS if self.is_demand else SUMMER_MONTHS
        return [month for month in months_of(self.period_id) if month.number not in summer]

    @property
    def own_mw(self) -> Decimal:
        """What it can offer all year without another's help (III.13.1.1.2.5, III.13.1.2.2.5.2)."""
        return self.summer_mw if self.is_intermittent else min(self.summer_mw, self.winter_mw)

    @property
    def multi_year_mw(self) -> Decimal:
        """What the multi-year elections of earlier auctions bind it to in this one."""
        awards = () if self.is_new else self.existing.unit.awards.all()
        return sum((award.mw for award in awards if award.binds_in(self.period_id)), Decimal(0))
