from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.dates import show_day
from portal.market.models import Window
from portal.market.selectors import deadline_check, passed_check
from portal.vocabulary import ResourceType
from portal.web.templatetags import figures
from portal.workflow.definition import Check, about
from portal.workflow.sections import rows_of
from portal.workflow.selectors import completeness_checks
from qualification.delists.kinds import EXPORTS, FOR_GOOD, Kind
from qualification.delists.models import Bid
from qualification.delists.review import can_be_priced
from qualification.entries.curves import revision_checks, shape_check
from qualification.entries.submissions import standing_check
from qualification.entries.thresholds import shown_mw

GENERAL = "III.13.1.2.3.1"


def _others(bid: Bid) -> list[Bid]:
    return list(bid.siblings().filter(state__in=Bid.LIVE))


def _kind_checks(bid: Bid) -> Iterator[Check]:
    entry = bid.entry
    yield standing_check(entry, GENERAL)
    if entry.is_new:
        yield Check(False, "Only existing capacity can de-list", GENERAL)
        return
    if bid.kind in (*EXPORTS, Kind.AMBIENT) and entry.type not in (
        ResourceType.GENERATOR,
        ResourceType.SETTLEMENT_ONLY,
    ):
        yield Check(False, "Only a generator that is not intermittent can make this bid", bid.tariff)
    elif bid.kind in EXPORTS and entry.existing.unit.awards.filter(renewable_mw__gt=0).exists():
        yield Check(False, "A resource that cleared as a Renewable Technology Resource cannot export", "III.13.1.1.1.7")
    for other in _others(bid):
        if other.kind == bid.kind or {other.kind, bid.kind} & set(FOR_GOOD):
            yield Check(False, f"It cannot be combined with the resource's {other.describe()}", GENERAL)


def opening_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    yield deadline_check(bid.deadline(), now, bid.tariff)
    yield from _kind_checks(bid)


def size_question(bid: Bid) -> str:
    return "quantity_mw" if bid.kind == Kind.ADMINISTRATIVE else "pairs"


def _quantity_checks(bid: Bid, others: list[Bid]) -> Iterator[Check]:
    unit, summer = bid.entry.existing.unit, bid.entry.summer_mw
    total = bid.mw + sum(other.mw for other in others)
    bids = f"{'The bids total' if others else 'The bid is for'} {shown_mw(total)}"
    fits = total <= summer
    yield Check(fits, f"{bids}, {'within' if fits else 'more than'} the summer capacity of {shown_mw(summer)}", GENERAL)
    bound = bid.entry.multi_year_mw
    if fits and bound and total > summer - bound:
        yield Check(False, f"{bids}, but a multi-year election binds {shown_mw(bound)} of the resource", GENERAL)
    if 0 < summer - total < unit.economic_minimum_mw:
        left = f"{shown_mw(summer - total)} would remain, below the Economic Minimum Limit"
        yield Check(False, f"{left} of {shown_mw(unit.economic_minimum_mw)}. Bid less, or bid it all", bid.tariff)
    if bid.kind == Kind.AMBIENT and bid.rating_at_100_mw is not None:
        lost = max(summer - bid.rating_at_100_mw, Decimal(0))
        fits = bid.mw <= lost
        yield Check(
            fits, f"The bid {'is' if fits else 'must be'} within the {shown_mw(lost)} lost at 100 degrees", bid.tariff
        ).about("rating_at_100_mw")


def _price_checks(bid: Bid, others: list[Bid]) -> Iterator[Check]:
    prices = [point.price for point in bid.curve()]
    threshold, starting = bid.period.schedule.dynamic_threshold, bid.period.starting_price
    yield shape_check(bid.curve(), bid.tariff, withdraws=True)
    if bid.kind in (Kind.STATIC, Kind.AMBIENT):
        if min(prices) < threshold:
            too_low = f"No price may be below the Dynamic De-List Bid Threshold of {figures.price(threshold)}"
            yield Check(False, f"{too_low}. Below it, you can de-list in the auction itself", "III.13.1.2.3.1.1")
        if max(prices) > starting:
            yield Check(False, f"No price may be above the starting price of {figures.price(starting)}", bid.tariff)
    if bid.kind == Kind.EXPORT and max(prices) >= starting:
        yield Check(False, f"Each price must be below the starting price of {figures.price(starting)}", bid.tariff)
    yield from _combination_checks(bid, others)


def _combination_checks(bid: Bid, others: list[Bid]) -> Iterator[Check]:
    prices = [point.price for point in bid.curve()]
    for other in others:
        if shared := set(prices) & {point.price for point in other.curve()}:
            yield Check(False, f"The {other.describe()} already has the price {figures.price(max(shared))}", GENERAL)
        if {bid.is_rationable, other.is_rationable} == {True, False}:
            yield Check(
                False, f"Its rationing election must be the same as that of the {other.describe()}", GENERAL
            ).about("is_rationable")


def terms_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    yield from opening_checks(bid, now)
    others = _others(bid)
    if bid.mw:
        yield from about(size_question(bid), _quantity_checks(bid, others))
    elif bid.quantity_mw is not None:
        yield Check(False, "The capacity to export must be more than zero", bid.tariff).about("quantity_mw")
    if bid.curve():
        yield from about("pairs", _price_checks(bid, others))
    if bid.contract_ends_on and bid.contract_ends_on < bid.period.last_day:
        yield Check(False, f"The contract must last until {show_day(bid.period.last_day)}", bid.tariff).about(
            "contract_ends_on"
        )


def evidence_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    yield from completeness_checks(bid, bid.sections())
    if any(year.capacity_price is None for year in rows_of(bid, "years")[1:]):
        yield Check(False, "Each year after the first needs a forecast capacity price", "III.13.1.2.3.2.1.2.B").about(
            "years"
        )
    codes = [asset.code for asset in bid.assets.all()] if bid.has_common_costs and bid.needs_review() else []
    if codes and codes.count(bid.entry.code) != 1:
        yield Check(False, f"The station's assets must list {bid.entry.code} once", "III.13.1.2.3.1.6.1").about(
            "assets"
        )


def submission_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    yield from terms_checks(bid, now)
    yield from evidence_checks(bid, now)


def withdrawal_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    yield deadline_check(bid.deadline(), now, GENERAL)
    if bid.kind in FOR_GOOD:
        yield Check(False, "Once submitted, a permanent or retirement bid cannot be withdrawn", "III.13.1.2.3.1.5(c)")
    yield from _remainder_checks(bid, Decimal(0))


def _remainder_checks(bid: Bid, kept_mw: Decimal) -> Iterator[Check]:
    """Bids that took out the whole resource between them must not, once one shrinks, leave too little to run."""
    total, least = kept_mw + sum(other.mw for other in _others(bid)), bid.entry.existing.unit.economic_minimum_mw
    if total and 0 < bid.entry.summer_mw - total < least:
        yield Check(False, f"That would leave less than the Economic Minimum Limit of {shown_mw(least)}", bid.tariff)


def determination_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    yield passed_check(bid.period, bid.deadline_kind, now, "III.13.1.2.4")
    if bid.period.has_passed(Window.Kind.AUCTION, now):
        yield Check(False, "The auction has begun", "III.13.1.2.4")
    if bid.state == Bid.State.INFORMATION_REQUESTED:  # silence must not free a company from its bid
        if bid.needs_review() and bid.monitor_price is None:
            yield Check(
                False, "The company has not answered. Wait, or set a price under “Adjust figures”", "III.13.1.2.3.2.1.1"
            )
        return
    evidence = list(evidence_checks(bid, now))
    yield from evidence
    if all(check.passed for check in evidence) and bid.needs_review() and not can_be_priced(bid):
        yield Check(False, f"Set the expected inflation in the schedule of {bid.period}", "III.13.1.2.3.2.1.2.A")


def revision_window_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    section = "III.13.1.2.3.1.1"
    yield deadline_check(bid.respond_by, now, section)
    yield from revision_checks(bid.curve(), bid.final_curve(), bid.period.schedule.dynamic_threshold, section)
    yield shape_check(bid.curve(), section, withdraws=True)
    yield from _combination_checks(bid, _others(bid))
    yield from _remainder_checks(bid, bid.mw)


def response_checks(bid: Bid, now: datetime) -> Iterator[Check]:
    is_election = bid.state == Bid.State.DETERMINED
    yield deadline_check(bid.respond_by, now, "III.13.1.2.4.1" if is_election else "III.13.1.2.3.1.5.1(d)")
