"""What a provider asks of the ISO: to enrol an asset, and to put one in the reserve pilot."""

from datetime import date
from decimal import Decimal

from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.db.models.functions import Replace, Upper
from django.urls import reverse

from portal.dates import JUNE, Month
from portal.fields import MegawattField, MoneyField, MonthField
from portal.indexes import SubstringIndex
from portal.numbers import KW_PER_MW
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import LoadZone, Programme, choices
from portal.web.templatetags import figures
from portal.workflow import questions as ask
from portal.workflow.answers import section_answers, titled
from portal.workflow.models import Answer
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Row, Section, rows_of
from portal.workflow.submissions import CompanyRecord, state_field
from settlement.load_response.models.assets import STAFF, Asset
from settlement.load_response.models.programme import WITHIN_A_FILES_RANGE
from settlement.rules.response.parameters import DEMAND_PROGRAMMES

REAL_TIME_PROGRAMMES = [choice for choice in choices(Programme) if choice[0] != Programme.PILOT]
PLAN, ANALYSIS, INVOICES = "plan", "analysis", "invoices"
OCTOBER = 10
_PLAN_NOTE = "Attach a plan if any customer has no interval meter, or if several customers may join the reserve pilot."


class Enrolment(CompanyRecord):
    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaiting the ISO"
        INFORMATION_REQUESTED = "information_requested", "More information requested"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        DISCARDED = "discarded"

    PENDING = (State.SUBMITTED, State.INFORMATION_REQUESTED)
    TONES = {**dict.fromkeys(PENDING, "waiting"), State.APPROVED: "good", State.REJECTED: "bad"}
    STAFF = STAFF
    DETAILS = ("asset",)
    ABOUT = ["name", "load_zone", "first_day", "is_market_participant", "is_generating_asset"]
    METERING = ["has_interval_meters", "has_communication_system", "late_reporting"]
    LIMITS = ["maximum_load_mw", "net_supply_limit_mw", "response_percent", "capacity_resource"]
    QUESTIONS = [*ABOUT, "customers", *METERING, *LIMITS]
    DOCUMENT_KINDS = {
        PLAN: "Measurement and Verification Plan",
        ANALYSIS: "Statistical analysis",
        INVOICES: "Invoices for the installations",
        OTHER_DOCUMENT: "Other evidence",
    }

    state = state_field(State)
    programme = models.CharField(max_length=16, choices=REAL_TIME_PROGRAMMES, editable=False)
    name = ask.line("name of the asset")
    load_zone = ask.choice("Load Zone", choices(LoadZone), "All of its customers must be in this one.")
    first_day = ask.day("first day", "If the ISO approves it later than this, it starts on that day.")
    is_market_participant = ask.yes_no("is your company a Market Participant?", "If not, it pays an annual fee.")
    is_generating_asset = ask.yes_no("is any of it already qualified as a generating asset?")
    has_interval_meters = ask.yes_no("does every customer have an interval meter?", "If not, attach a plan.")
    has_communication_system = ask.yes_no("does it have an Internet-based Communication System?")
    late_reporting = ask.yes_no(
        "will it report late?",
        "The “Super” Low Tech option. You are paid with the month's resettlement, and cannot dispute the payment.",
    )
    maximum_load_mw = ask.mw("maximum load", "Its adjusted baseline is never above this.")
    net_supply_limit_mw = ask.mw(
        "most that it may put out to the grid", "By its Interconnection Agreement, if it has one."
    )
    response_percent = ask.percent("response factor", "The share of the enrolled load that responds when called.")
    capacity_resource = ask.line(
        "ID of its active demand resource",
        "If it is part of one. The enrolled assets' reductions then take the place of that resource's own readings.",
        longest=LONGEST_ID,
    )
    block = ask.count("block", "A slice of about 200 MW that can be called by itself.", most=999)
    asset = models.OneToOneField(Asset, models.PROTECT, null=True, blank=True, editable=False)

    class Meta(CompanyRecord.Meta):
        indexes = [SubstringIndex(fields=["name"], name="enrolment_search")]

    def __str__(self) -> str:
        return f"Enrolment of {self.name}" if self.name else "New enrolment"

    def get_absolute_url(self) -> str:
        return reverse("enrolments:detail", args=[self.pk])

    def summary(self) -> str:
        return f"{self.get_programme_display()}, from {self.company}"

    @property
    def mw(self) -> Decimal:
        return sum((customer.mw for customer in rows_of(self, "customers")), Decimal(0))

    def sections(self) -> list[Section]:
        is_profiled = self.programme == Programme.PROFILED
        metering = ["has_interval_meters", *([] if is_profiled else ["has_communication_system"])]
        metering += ["late_reporting"] if self.programme == Programme.PRICE else []
        metering += ["response_percent"] if is_profiled else ["maximum_load_mw", "net_supply_limit_mw"]
        metering += ["capacity_resource"] if self.programme in DEMAND_PROGRAMMES else []
        optional = ["net_supply_limit_mw", "capacity_resource", INVOICES, PLAN]
        return [
            Section("asset", "The asset", "III.E.1", self.ABOUT),
            Section("customers", "Customers", "III.E.3.1", ["customers"], [] if is_profiled else [INVOICES], optional),
            Section(
                "metering", "Metering", "III.E.1.5", metering, [PLAN, *[ANALYSIS] * is_profiled], optional, _PLAN_NOTE
            ),
        ]

    def answers(self) -> list[Answer]:
        about = {
            "Company": self.company,
            "Programme": self.get_programme_display(),
            "Enrolled": f"{figures.mw(self.mw)} MW",
        }
        block = section_answers(self, [Section("", "Decision", questions=["block"], optional=["block"])])
        return [*titled("What is enrolled", about), *super().answers(), *block]


# `Customer.identity`, in the database.
IDENTITY = Upper(Replace(Replace("account", models.Value(" ")), models.Value("-")))


class Customer(Row):
    HELP = (
        "Together they must reach 100 kW. A group of homes may be one row. "
        "Give an installation's cost to claim the subsidy for its communication system."
    )

    enrolment = models.ForeignKey(Enrolment, models.CASCADE, related_name="customers")
    name = models.CharField(max_length=LONGEST_NAME)
    account = models.CharField(
        "utility account",
        max_length=LONGEST_ID,
        db_index=True,
        validators=[RegexValidator(r"\A[0-9A-Za-z][0-9A-Za-z -]*\Z", "Use only letters, digits, spaces and hyphens.")],
    )
    kw = models.PositiveIntegerField("reduction (kW)", validators=[MinValueValidator(1), *WITHIN_A_FILES_RANGE])
    installation_cost = MoneyField("installation cost ($)", null=True, blank=True, validators=WITHIN_A_FILES_RANGE)
    has_lan = models.BooleanField("has its own LAN", null=True, blank=True)

    class Meta(Row.Meta):
        indexes = [models.Index(IDENTITY, name="customer_identity")]

    @property
    def mw(self) -> Decimal:
        return Decimal(self.kw) / KW_PER_MW

    @property
    def identity(self) -> str:
        """The account, however it was typed."""
        return "".join(filter(str.isalnum, self.account)).upper()


def season_of(first: Month) -> tuple[date, date]:
    """A Forward Reserve Service Period: June to September, or October to May."""
    return first.first_day, first.plus(3 if first.number == JUNE else 7).last_day


def season_name(first: Month) -> str:
    return f"summer {first.year}" if first.number == JUNE else f"winter {first.period}"


def next_seasons(day: date) -> list[Month]:
    return [month for month in Month.of(day).plus(1).through(Month.of(day).plus(12)) if month.number in (JUNE, OCTOBER)]


class PilotOffer(CompanyRecord):
    class State(models.TextChoices):
        DRAFT = "draft"  # only until the transaction that makes it has checked it
        OVERSIZE = "oversize", "Size awaiting the ISO"
        SUBMITTED = "submitted", "In the draw"
        SELECTED = "selected"
        PASSED_OVER = "passed_over", "Not selected"
        OPTED_OUT = "opted_out", "Opted out"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    class Category(models.TextChoices):
        GENERATION = "generation", "Back-up generation, or settlement-only"
        GENERATION_AND_WEATHER = "generation_and_weather", "Back-up generation with weather-dependent load"
        LOAD = "load", "Weather-independent load"
        WEATHER = "weather", "Weather-dependent load"

    PENDING = (State.OVERSIZE, State.SUBMITTED)
    TONES = {**dict.fromkeys(PENDING, "waiting"), State.SELECTED: "good", State.REJECTED: "bad"}
    STAFF = STAFF
    DETAILS = ("asset",)
    QUESTIONS = ["category", "mw", "is_in_forward_reserve"]

    state = state_field(State)
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+", editable=False)
    season = MonthField(editable=False, help_text="Its first month: a June or an October.")
    category = ask.choice("category", Category)
    mw: "MegawattField[Decimal | None, Decimal | None]" = ask.mw(
        "contract amount", "What it will give within 30 minutes."
    )
    is_in_forward_reserve = ask.yes_no("is it also in the Forward Reserve Auction?")

    def __str__(self) -> str:
        return f"Pilot offer of {self.asset.name} for {season_name(self.season)}"

    def get_absolute_url(self) -> str:
        return reverse("pilot:detail", args=[self.pk])

    def summary(self) -> str:
        return f"{figures.mw(self.mw or Decimal(0))} MW of {self.get_category_display().lower()}, from {self.company}"

    def sections(self) -> list[Section]:
        return [Section("offer", "Offer", "III.E.8.2", self.QUESTIONS)]

    def answers(self) -> list[Answer]:
        first, last = map(figures.day, season_of(self.season))
        return [*titled("For", {"Asset": self.asset, "Service period": f"{first} to {last}"}), *super().answers()]
