from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from itertools import groupby
from typing import Self

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import Month, show_day, show_time
from portal.fields import CapacityPriceField, MegawattField, MonthField
from portal.indexes import SubstringIndex
from portal.market.models import Period, Resource, Season, Window, Zone
from portal.tables.schema import LONGEST_ID
from portal.web.templatetags import figures
from portal.wording import counted
from portal.workflow.answers import titled
from portal.workflow.models import Answer, WorkflowRecord
from portal.workflow.questions import given

BILATERAL_READERS = (Role.REVIEWER, Role.SETTLEMENTS, Role.CREDIT, Role.MARKET_MONITOR, Role.AUDITOR)

# A month, a five-minute interval or a day.
When = Month | datetime | date


class Kind(models.TextChoices):
    MONTHLY = "monthly", "Monthly supply obligation"
    SEASONAL = "seasonal", "Seasonal supply obligation"
    ANNUAL = "annual", "Annual supply obligation"
    LOAD = "load", "Load obligation"
    TERMINATION = "termination", "Early termination"
    PERFORMANCE = "performance", "Performance score"
    SUPPLEMENTAL = "supplemental", "Supplemental availability"


SUPPLY_KINDS = (Kind.MONTHLY, Kind.SEASONAL, Kind.ANNUAL)


class Side(Enum):
    """The value is the sign of the change to that side's position."""

    TRANSFERRING = -1
    ACQUIRING = 1


# What the transferring side does, with what, and what the acquiring side does.
_DEEDS = {
    **dict.fromkeys(SUPPLY_KINDS, ("sheds", "Capacity Supply Obligation", "takes it on")),
    Kind.LOAD: ("sheds", "Capacity Load Obligation", "takes it on"),
    Kind.TERMINATION: ("hands back", "Capacity Load Obligation", "takes it back"),
    Kind.PERFORMANCE: ("sells", "Capacity Performance Score", "receives it"),
    Kind.SUPPLEMENTAL: ("supplies", "supplemental availability", "receives it"),
}


def show_when(when: When) -> str:
    if isinstance(when, Month):
        return when.name
    return show_time(when) if isinstance(when, datetime) else show_day(when)


def schedule_key(when: When) -> str:
    return when if isinstance(when, Month) else when.isoformat()


def show_months(months: list[Month]) -> str:
    """A demand resource's summer is two runs of months."""
    places = {month: month.year * 12 + month.number - number for number, month in enumerate(months)}
    runs = (list(run) for _, run in groupby(months, places.__getitem__))
    return " and ".join(run[0].name if len(run) == 1 else f"{run[0].name} to {run[-1].name}" for run in runs)


class BilateralQuerySet(models.QuerySet["Bilateral"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("transferring_party", "acquiring_party", staff=BILATERAL_READERS))

    def newest_first_for(self, user: User) -> Self:
        """By the bare ID, PostgreSQL would look for a company's few among everyone's, from the newest back."""
        return self if user.organisation.is_iso else self.order_by((models.F("id") + 0).desc())

    def with_details(self) -> Self:
        return self.select_related(
            "transferring_party", "acquiring_party", "transferring", "acquiring", "zone", "window"
        )

    def in_month(self, month: Month) -> Self:
        return self.filter(first_month__lte=month, last_month__gte=month)


class Bilateral(WorkflowRecord):
    """A transfer between two parties under III.13.5. What differs by kind is in `kinds`."""

    IS_KNOWN_BY_NUMBER = IS_OPEN_TO_ITS_PARTIES = True

    class State(models.TextChoices):
        NEW = "new"  # only until the transaction that enters it has checked it
        UNSCHEDULED = "unscheduled", "Awaiting its MW"
        HELD = "held", "Held for its window"
        HELD_CONFIRMED = "held_confirmed", "Confirmed, and held"
        SUBMITTED = "submitted", "Awaiting confirmation"
        CONFIRMED = "confirmed", "Awaiting ISO review"
        APPROVED = "approved"
        REJECTED = "rejected"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"

    PENDING = (State.UNSCHEDULED, State.HELD, State.HELD_CONFIRMED, State.SUBMITTED, State.CONFIRMED)
    TONES = {**dict.fromkeys(PENDING, "waiting"), State.APPROVED: "good", State.REJECTED: "bad"}

    state = models.CharField(max_length=16, choices=State, default=State.NEW)
    kind = models.CharField(max_length=12, choices=Kind)
    period = models.ForeignKey(Period, models.PROTECT, related_name="+")
    first_month = MonthField()
    last_month = MonthField()
    transferring_party = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    acquiring_party = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    # The submitter is whoever set the present terms.
    submitter_transfers = models.BooleanField()
    # The same MW throughout. Otherwise `schedule` has each month's or interval's, as text.
    mw = MegawattField("MW", null=True, blank=True, validators=[MinValueValidator(Decimal("0.001"))])
    schedule = models.JSONField(default=dict, blank=True)
    price = CapacityPriceField(default=Decimal(0), validators=[MinValueValidator(Decimal(0))])
    reference = models.CharField(max_length=LONGEST_ID, blank=True)
    confirmed_at = models.DateTimeField(null=True, blank=True)
    is_edited = models.BooleanField(default=False)
    # Why it was turned down when its window opened, by company. Each reads only its own.
    failed_checks = models.JSONField(default=dict, blank=True)
    # The months for whose initial settlement it was approved too late.
    resettled_months = models.JSONField(default=list, blank=True)

    # Each kind has only some of these.
    transferring = models.ForeignKey(Resource, models.PROTECT, null=True, blank=True, related_name="+")
    acquiring = models.ForeignKey(Resource, models.PROTECT, null=True, blank=True, related_name="+")
    window = models.ForeignKey(Window, models.PROTECT, null=True, blank=True, related_name="+")
    season = models.CharField(max_length=6, choices=Season, blank=True)
    covers_project = models.BooleanField(default=False)
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, blank=True, related_name="+")
    ends = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="terminations")
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)

    objects = BilateralQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            SubstringIndex(fields=["reference"], name="bilateral_search"),
            *(
                models.Index(fields=[key, "-id"], name=f"bilateral_{key}_order")
                for key in ("state", "first_month", "mw")
            ),
        ]

    def __str__(self) -> str:
        return f"Bilateral {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("bilaterals:detail", args=[self.pk])

    def party(self, side: Side) -> Organisation:
        return self.transferring_party if side is Side.TRANSFERRING else self.acquiring_party

    def resource(self, side: Side) -> Resource:
        return given(self.transferring if side is Side.TRANSFERRING else self.acquiring)

    def sides_of(self, company: Organisation) -> list[Side]:
        """A company that leads both resources is on both sides."""
        return [side for side in Side if self.party(side) == company]

    def is_still_led(self, side: Side) -> bool:
        """Once a resource has another lead, its position is no longer that party's to see."""
        return not self.transferring or self.resource(side).participant_id == self.party(side).pk

    @property
    def submitter(self) -> Organisation:
        return self.transferring_party if self.submitter_transfers else self.acquiring_party

    @property
    def counterparty(self) -> Organisation:
        return self.acquiring_party if self.submitter_transfers else self.transferring_party

    @property
    def months(self) -> list[Month]:
        months = self.first_month.through(self.last_month)
        return [m for m in months if not self.season or given(self.transferring).season_of(m) == self.season]

    @property
    def has_amount(self) -> bool:
        return bool(self.mw or self.schedule)

    def quantities(self) -> dict[When, Decimal]:
        """The MW in each month, interval or day of the term."""
        if self.kind == Kind.PERFORMANCE:
            return {datetime.fromisoformat(start): Decimal(mw) for start, mw in sorted(self.schedule.items())}
        term: list[When] = [*self.months]
        if self.first_day and self.last_day:
            term = [self.first_day + timedelta(days) for days in range((self.last_day - self.first_day).days + 1)]
        return {when: self.mw or Decimal(self.schedule.get(when, 0)) for when in term}

    def ended_from(self) -> Month | None:
        approved = (each for each in self.terminations.all() if each.state == self.State.APPROVED)
        return min((each.first_month for each in approved), default=None)

    def name_of(self, side: Side) -> str:
        return self.resource(side).name if self.transferring else self.party(side).name

    @property
    def term(self) -> str:
        if self.first_day and self.last_day:
            return " to ".join(map(show_day, sorted({self.first_day, self.last_day})))
        if self.kind == Kind.PERFORMANCE:
            return f"{counted(len(self.schedule), 'interval')} of {self.first_month.name}"
        return show_months(self.months)

    @property
    def amount(self) -> str:
        sizes = sorted(set(self.quantities().values()))
        shown = " to ".join(map(figures.mw, sorted({*sizes[:1], *sizes[-1:]})))
        return f"{shown} MW" if self.has_amount else "MW still to be given"

    def summary(self) -> str:
        sides = f"from {self.name_of(Side.TRANSFERRING)} to {self.name_of(Side.ACQUIRING)}"
        what = "" if self.kind in SUPPLY_KINDS else f"{self.get_kind_display()}, "
        price = f" at {figures.price(self.price)}/kW-month" if self.kind in SUPPLY_KINDS else ""
        return f"{what}{self.amount}{price} in {self.term}, {sides}"

    def _who(self, side: Side) -> str:
        party = self.party(side)
        return f"{self.resource(side)}, led by {party}," if self.transferring else f"{party} ({party.pk})"

    def in_words(self) -> str:
        """Who does what, so that nobody has to guess what a seller is."""
        gives, what, takes = _DEEDS[Kind(self.kind)]
        amount = f"{self.amount} of {what}" if self.has_amount else what
        where = f" in {self.zone}" if self.zone else ""
        price = f", at {figures.price(self.price)}/kW-month" if self.kind in SUPPLY_KINDS else ""
        first = f"{self._who(Side.TRANSFERRING)} {gives} {amount}{where} for {self.term}{price}."
        return f"{first} {self._who(Side.ACQUIRING)} {takes}."

    def answers(self) -> list[Answer]:
        gives, _, takes = _DEEDS[Kind(self.kind)]
        terms = {
            "Kind": self.get_kind_display(),
            "Ends": f"Bilateral {self.ends_id}" if self.ends_id else "",
            "Term": self.term,
            "Capacity Zone": self.zone,
            gives.capitalize(): self._who(Side.TRANSFERRING).removesuffix(","),
            takes.capitalize(): self._who(Side.ACQUIRING).removesuffix(","),
            "Amount": self.amount,
            "Price": f"{figures.price(self.price)}/kW-month" if self.kind in SUPPLY_KINDS else "",
            "Purpose": "To cover a project that is late (III.13.3.4)" if self.covers_project else "",
            "Reference": self.reference,
        }
        scheduled = self.quantities() if self.schedule else {}
        schedule = [Answer("Schedule", show_when(when), f"{figures.mw(mw)} MW") for when, mw in scheduled.items()]
        return [*titled("Terms", terms), *schedule]
