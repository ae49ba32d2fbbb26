from datetime import datetime
from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from portal.fields import MegawattField, MoneyField
from portal.market.models import Window
from portal.tables.schema import LONGEST_ID
from portal.web.templatetags import figures
from portal.workflow import questions as ask
from portal.workflow.answers import in_words, titled
from portal.workflow.models import Answer
from portal.workflow.sections import Row, Section, rows_of
from portal.workflow.submissions import state_field
from qualification.delists import sections
from qualification.delists.kinds import FOR_GOOD, TARIFF, Kind
from qualification.entries.curves import Pair, Point, curve_in_words, curve_of, from_json
from qualification.entries.submissions import AboutEntry
from qualification.schedules.places import INTERFACES

REVIEWED_ABOVE_MW = 20


class Bid(AboutEntry):
    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaiting the market monitor"
        INFORMATION_REQUESTED = "information_requested", "More information requested"
        DETERMINED = "determined", "Awaiting an election"
        RELIABILITY_REVIEW = "reliability_review", "Awaiting reliability review"
        NEEDED = "needed", "Needed for reliability"
        ACCEPTED = "accepted", "Goes to the auction"
        RETAINED = "retained", "Retained for reliability"
        LEAVING = "leaving", "Leaves before the auction"
        CLOSED = "closed", "Auction held"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"
        DISCARDED = "discarded"

    class Basis(models.TextChoices):
        CLEARED = "cleared", "It cleared as an export bid in an earlier auction"
        OLD_CONTRACT = "old_contract", "The contract was made before 30 April 2007"

    class Election(models.TextChoices):
        RETIRE = "retire", "Retire whatever the price"
        CONDITIONAL = "conditional", "Conditional treatment"

    PENDING = (State.SUBMITTED, State.INFORMATION_REQUESTED)
    UNDER_WAY = (*PENDING, State.DETERMINED, State.RELIABILITY_REVIEW, State.NEEDED)
    LIVE = (*UNDER_WAY, State.ACCEPTED, State.RETAINED, State.LEAVING, State.CLOSED)
    TONES = {**dict.fromkeys(UNDER_WAY, "waiting"), State.ACCEPTED: "good", State.REJECTED: "bad"}
    DETAILS = ("entry__existing__unit",)
    QUESTIONS = sections.QUESTIONS
    DOCUMENT_KINDS = sections.DOCUMENT_KINDS

    state = state_field(State)
    kind = models.CharField(max_length=16, choices=Kind, editable=False)

    is_rationable = ask.yes_no("may the bid clear in part?")
    leaves_energy_market = ask.yes_no("would the resource also leave the energy and ancillary services markets?")
    rating_at_100_mw = ask.mw("expected rating at 100 degrees")
    quantity_mw = ask.mw("capacity to export")
    interface = ask.choice("interface", INTERFACES)
    contract_basis = ask.choice("why it qualifies", Basis.choices)
    contract_ends_on = ask.day("contract ends on")
    new_project = ask.line("associated new project", "Only if the bid is in case that project does not clear.")

    going_forward_cost = ask.dollars("going forward costs", "Those avoided without an obligation. Not debt service.")
    inframarginal_rent = ask.dollars(
        "infra-marginal rents", "Market revenues less production costs. You may average two of the last three years."
    )
    peak_energy_rent = ask.dollars("peak energy rents")
    risk_premium = ask.dollars("risk premium")
    capital_expenditure = ask.dollars(
        "incremental capital expenditure", "The whole sum. A share of it counts each year."
    )
    age_years = ask.count("age of the resource (years)", most=200)
    cost_of_capital_percent = ask.percent("pre-tax cost of capital", "Only to ask for another than the tariff's 10%.")
    discount_percent = ask.percent("discount rate")
    scarcity_hours = ask.count("expected hours of scarcity in the period", most=8784)
    balancing_percent = ask.percent("expected Capacity Balancing Ratio")
    performance_percent = ask.percent("expected performance in those hours")
    opportunity_cost = ask.dollars("opportunity costs")
    has_common_costs = ask.yes_no("does its station have common costs?", "If so, saving adds the questions on them.")
    common_cost = ask.dollars("station's going forward common costs")

    # Each takes the place of the company's figure. The company sees them with the determination.
    monitor_going_forward_cost = ask.dollars("going forward costs")
    monitor_risk_premium = ask.dollars("risk premium")
    monitor_opportunity_cost = ask.dollars("opportunity costs")
    monitor_cost_of_capital_percent = ask.percent("cost of capital", "Blank keeps the tariff's 10%.")
    monitor_discount_percent = ask.percent("discount rate")
    monitor_capacity_price = ask.price("capacity price in later years")
    monitor_price = ask.price("price", "It takes the place of the whole calculation.")

    determined_at = models.DateTimeField(null=True, editable=False)
    was_reviewed = models.BooleanField(default=False, editable=False)
    was_mitigated = models.BooleanField(default=False, editable=False)
    # The calculation as it stood at the determination.
    working = models.JSONField(default=list, editable=False)
    # From the determination on, `pairs` are those for the auction. A revision is checked against this copy of them.
    final_pairs = models.JSONField(default=list, editable=False)
    # Conditional treatment turns on the prices that the company itself gave.
    submitted_pairs = models.JSONField(default=list, editable=False)
    # For the revision, election or answer that is open now.
    respond_by = models.DateTimeField(null=True, editable=False)
    election = models.CharField(max_length=12, choices=Election, editable=False)
    wants_reliability_review = ask.yes_no("should the ISO review whether it is needed for reliability?")
    has_portfolio_benefit = ask.yes_no("would its retirement raise the company's capacity revenue as a whole?")
    # What the auction took out, and what it would have but for reliability.
    cleared_mw = MegawattField(null=True, editable=False)
    retained_mw = MegawattField(null=True, editable=False)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for {self.entry.name}"

    def get_absolute_url(self) -> str:
        return reverse("delists:detail", args=[self.pk])

    def sections(self) -> list[Section]:
        return list(sections.sections_of(self))

    def answers(self) -> list[Answer]:
        since = {
            "Prices that the monitor lowered": curve_in_words(from_json(self.submitted_pairs))
            if self.was_mitigated
            else "",
            "Election": self.get_election_display(),
            "Reliability review requested": in_words(self, "wants_reliability_review"),
            "Portfolio benefit found": in_words(self, "has_portfolio_benefit"),
            "De-listed in the auction (MW)": in_words(self, "cleared_mw"),
            "Retained for reliability (MW)": in_words(self, "retained_mw"),
        }
        return [*super().answers(), *titled("Since the determination", since)]

    @property
    def tariff(self) -> str:
        return TARIFF[self.kind]

    @property
    def deadline_kind(self) -> Window.Kind:
        return Window.Kind.RETIREMENT if self.kind in FOR_GOOD else Window.Kind.EXISTING_QUALIFICATION

    def deadline(self) -> datetime | None:
        return self.period.deadline(self.deadline_kind)

    def curve(self) -> list[Point]:
        return curve_of(rows_of(self, "pairs"))

    def final_curve(self) -> list[Point]:
        return from_json(self.final_pairs)

    @property
    def mw(self) -> Decimal:
        return self.quantity_mw or max((point.mw for point in self.curve()), default=Decimal(0))

    def describe(self) -> str:
        return f"{self.get_kind_display().lower()} of {figures.mw(self.mw)} MW"

    def _is_above_threshold(self) -> bool:
        return any(
            point.price > self.period.schedule.dynamic_threshold
            for point in from_json(self.submitted_pairs) or self.curve()
        )

    def needs_review(self) -> bool:
        """Of its prices, by the market monitor (III.13.1.2.3.2.1)."""
        if self.determined_at:
            return self.was_reviewed
        if self.kind == Kind.EXPORT:
            return any(point.price >= self.period.schedule.dynamic_threshold for point in self.curve())
        if self.kind not in FOR_GOOD:
            return self.kind == Kind.STATIC
        others = Bid.objects.filter(
            company=self.company_id, period=self.period_id, kind__in=FOR_GOOD, state__in=self.LIVE
        )
        total = self.mw + sum(bid.mw for bid in others.exclude(pk=self.pk) if bid._is_above_threshold())
        return self._is_above_threshold() and total > REVIEWED_ABOVE_MW


class BidPair(Pair):
    LIMITED_BY = "III.13.1.2.3.1"
    HELP = "Up to five. Each MW figure is the total that leaves once the price falls to that level."

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="pairs")

    class Meta(Pair.Meta):
        verbose_name = "price-quantity pair"


class CashFlowYear(Row):
    MOST, LIMITED_BY = 5, "III.13.1.2.3.2.1.2.C"
    HELP = (
        "One row for each period, from the bid's own, which needs no capacity price. Leave capacity revenue out of "
        "the profit. The terminal value is that of leaving at the year's end; in the fifth, add any later years' worth."
    )

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="years")
    operating_profit = MoneyField("operating profit ($)")
    capacity_price = ask.price("capacity price")
    capital_expenditure = MoneyField("capital expenditure ($)", validators=ask.NOT_NEGATIVE)
    terminal_value = MoneyField("terminal value ($)")

    class Meta(Row.Meta):
        verbose_name = "year"


class StationAsset(Row):
    HELP = "Every asset at the station, this resource among them."

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="assets")
    code = models.CharField("resource ID", max_length=LONGEST_ID)
    mw = MegawattField("summer MW", validators=[MinValueValidator(Decimal("0.001"))])
    cost = MoneyField("its own going forward costs ($)", validators=ask.NOT_NEGATIVE)
