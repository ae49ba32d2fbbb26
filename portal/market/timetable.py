"""How each date of a period's qualification follows from its auction (III.13.1.10)."""

from calendar import FRIDAY
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from portal.dates import Month, eastern_date, eastern_time
from portal.market.calendar import CLOSE_OF_BUSINESS, START_OF_BUSINESS, BusinessCalendar
from portal.market.models import Window

Kind = Window.Kind


@dataclass(frozen=True)
class Rule:
    section: str
    # What falls due, and what follows if it is missed.
    meaning: str
    anchor: Kind
    # Negative counts run back from the anchor.
    business_days: int = 0
    days: int = 0
    # The tariff fixes only the month of its main dates. They take a Friday of that month.
    months: int = 0
    friday: int = 0
    opening_friday: int = 0
    # The ISO's own dates move back to a Business Day. A participant never loses time that the tariff gives.
    is_the_isos: bool = False
    hour: int = CLOSE_OF_BUSINESS

    def dates(self, anchor: date, calendar: BusinessCalendar) -> tuple[datetime | None, datetime]:
        if not self.months:
            day = calendar.add(anchor + timedelta(days=self.days), self.business_days)
            return None, eastern_time(calendar.on_or_before(day) if self.is_the_isos else day, self.hour)
        opens, closes = (self._friday(anchor, number, calendar) for number in (self.opening_friday, self.friday))
        return eastern_time(opens, START_OF_BUSINESS) if self.opening_friday else None, eastern_time(closes, self.hour)

    def _friday(self, anchor: date, number: int, calendar: BusinessCalendar) -> date:
        first = Month.of(anchor).plus(self.months).first_day
        return calendar.on_or_before(first + timedelta(days=(FRIDAY - first.weekday()) % 7, weeks=number - 1))

    @property
    def count(self) -> str:
        """The rule in words."""
        if self.months:
            return f"{-self.months} months before the auction's month"
        count = self.business_days or self.days
        unit = "Business Days" if self.business_days else "days"
        return f"{abs(count)} {unit} {'after' if count > 0 else 'before'} “{self.anchor.label}”"


# Each rule comes after its anchor.
RULES = {
    Kind.RETIREMENT: Rule(
        "III.13.1.10(b)",
        "Permanent and retirement de-list bids, and elections on a significant decrease. "
        "With no election, summer Qualified Capacity falls to the latest rating.",
        Kind.AUCTION,
        months=-11,
        friday=4,
    ),
    Kind.SHOW_OF_INTEREST: Rule(
        "III.13.1.10(c)",
        "Shows of Interest, and elections on a significant increase. A draft lapses when the window closes.",
        Kind.AUCTION,
        months=-10,
        opening_friday=2,
        friday=4,
    ),
    Kind.EXISTING_QUALIFICATION: Rule(
        "III.13.1.10(d)", "Static de-list bids and export bids. A draft lapses.", Kind.AUCTION, months=-8, friday=2
    ),
    Kind.NEW_QUALIFICATION: Rule(
        "III.13.1.10(e)", "Qualification packages. A proposal without one lapses.", Kind.AUCTION, months=-8, friday=4
    ),
    Kind.EXISTING_NOTIFICATION: Rule(
        "III.13.1.2.3",
        "The ISO notifies each existing resource's Qualified Capacity. A challenge is due five Business Days later.",
        Kind.RETIREMENT,
        business_days=-20,
        is_the_isos=True,
    ),
    Kind.REACTIVATION: Rule(
        "III.13.1.1.1.6(b)", "Plans to bring back a deactivated resource.", Kind.RETIREMENT, business_days=-15
    ),
    Kind.CHALLENGE_OUTCOME: Rule(
        "III.13.1.2.3", "The ISO answers each challenge.", Kind.RETIREMENT, business_days=-10, is_the_isos=True
    ),
    Kind.RETIREMENT_POSTING: Rule(
        "III.13.1.8(e)",
        "The ISO posts the totals of permanent and retirement de-list bids.",
        Kind.RETIREMENT,
        business_days=3,
        is_the_isos=True,
    ),
    Kind.CERTIFICATION: Rule(
        "III.13.1.4.3.1.3",
        "The yearly statement that on-peak and seasonal peak demand resources still perform as measured.",
        Kind.EXISTING_QUALIFICATION,
        business_days=-10,
    ),
    Kind.RETIREMENT_DETERMINATION: Rule(
        "III.13.1.2.4(a)",
        "The market monitor answers permanent and retirement de-list bids.",
        Kind.RETIREMENT,
        days=90,
        is_the_isos=True,
    ),
    Kind.RETIREMENT_FILING: Rule(
        "III.13.8.1(a)",
        "The ISO files those bids with the Commission.",
        Kind.RETIREMENT_DETERMINATION,
        business_days=20,
        is_the_isos=True,
    ),
    Kind.FREEZE: Rule(
        "III.13.1.1.2.1",
        "From now until the determinations are due, no new generator or import may reduce its capacity.",
        Kind.AUCTION,
        days=-150,
        hour=0,
    ),
    Kind.DETERMINATION: Rule(
        "III.13.1.1.2.8",
        "The ISO answers qualification packages, static de-list bids and export bids.",
        Kind.AUCTION,
        days=-127,
        is_the_isos=True,
    ),
    Kind.BID_POSTING: Rule(
        "III.13.1.8(f)",
        "The ISO posts who made static de-list bids and export bids.",
        Kind.DETERMINATION,
        business_days=3,
        is_the_isos=True,
    ),
    Kind.RENEWABLE: Rule(
        "III.13.1.1.2.9", "Renewable Technology Resource elections.", Kind.DETERMINATION, business_days=5
    ),
    Kind.RENEWABLE_NOTIFICATION: Rule(
        "III.13.1.1.2.10(a)",
        "The ISO notifies each renewable election's share of the cap.",
        Kind.RENEWABLE,
        business_days=3,
        is_the_isos=True,
    ),
    Kind.COMPOSITE: Rule(
        "III.13.1.5", "Composite offers. One that is unconfirmed lapses.", Kind.DETERMINATION, business_days=10
    ),
    Kind.FCM_DEPOSIT: Rule(
        "III.13.1.6",
        "The FCM Deposit, and self-supply designations. One that is unconfirmed lapses.",
        Kind.DETERMINATION,
        business_days=10,
    ),
    Kind.MEMBERSHIP: Rule(
        "III.13.1", "A project's sponsor must be a Market Participant by now.", Kind.FCM_DEPOSIT, days=-30
    ),
    # The tariff says "prior to three Business Days before", so the third day is already too late.
    Kind.WITHDRAWAL: Rule(
        "III.13.1.1.2", "The last moment to withdraw a new project.", Kind.FCM_DEPOSIT, business_days=-4
    ),
    Kind.FINAL_NOTIFICATION: Rule(
        "III.13.1.5.A",
        "The ISO notifies each resource's FCA Qualified Capacity.",
        Kind.COMPOSITE,
        business_days=5,
        is_the_isos=True,
    ),
    Kind.INFORMATIONAL_FILING: Rule(
        "III.13.8.1(c)",
        "The ISO files its determinations with the Commission.",
        Kind.AUCTION,
        days=-90,
        is_the_isos=True,
    ),
    Kind.AUCTION_POSTING: Rule(
        "III.13.1.8", "The ISO posts de-list bids and new resources.", Kind.AUCTION, days=15, is_the_isos=True
    ),
}

# However staff adjust the dates, the first of each pair stays before the second, as every deadline does the auction.
IN_ORDER = (
    (Kind.EXISTING_NOTIFICATION, Kind.RETIREMENT),
    (Kind.RETIREMENT, Kind.RETIREMENT_DETERMINATION),
    (Kind.SHOW_OF_INTEREST, Kind.NEW_QUALIFICATION),
    (Kind.NEW_QUALIFICATION, Kind.DETERMINATION),
    (Kind.EXISTING_QUALIFICATION, Kind.DETERMINATION),
    (Kind.DETERMINATION, Kind.RENEWABLE),
    (Kind.RENEWABLE, Kind.RENEWABLE_NOTIFICATION),
    (Kind.RENEWABLE_NOTIFICATION, Kind.FINAL_NOTIFICATION),
    (Kind.COMPOSITE, Kind.FINAL_NOTIFICATION),
    (Kind.FCM_DEPOSIT, Kind.FINAL_NOTIFICATION),
    (Kind.AUCTION, Kind.AUCTION_POSTING),
)


def rule_for(kind: str) -> Rule | None:
    return RULES.get(Kind(kind))


def has_followers(kind: str) -> bool:
    return any(rule.anchor == kind for rule in RULES.values())


def counted_from(kind: str, moment: datetime) -> Iterator[tuple[Kind, datetime | None, datetime]]:
    """Each date that counts from this one, directly or through another, with when it opens and closes."""
    calendar, known = BusinessCalendar(), {kind: moment}
    for follower, rule in RULES.items():
        if rule.anchor in known:
            opens, known[follower] = rule.dates(eastern_date(known[rule.anchor]), calendar)
            yield follower, opens, known[follower]


def out_of_order(dates: Mapping[str, Window]) -> list[tuple[Window, Window]]:
    before_auction = [(kind, Kind.AUCTION) for kind in RULES if kind != Kind.AUCTION_POSTING]
    pairs = [
        (dates[first], dates[second])
        for first, second in (*IN_ORDER, *before_auction)
        if first in dates and second in dates
    ]
    return [(first, second) for first, second in pairs if first.closes_at >= second.closes_at]
