from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.dates import Month
from portal.market.selectors import deadline_check
from portal.numbers import Fraction, floor_mw
from portal.vocabulary import ZoneKind
from portal.workflow.definition import Check
from portal.workflow.questions import given
from portal.workflow.selectors import completeness_checks
from qualification.delists.checks import size_question
from qualification.delists.kinds import FOR_GOOD
from qualification.delists.models import Bid
from qualification.entries.models import Entry
from qualification.entries.submissions import standing_check
from qualification.entries.thresholds import at_most, shown_mw
from qualification.offers.capacity import spare_winter_mw
from qualification.offers.models import Agreement, Composite, SelfSupply
from qualification.schedules.market_data import market_data


def in_time(agreement: Agreement, now: datetime) -> Iterator[Check]:
    yield deadline_check(agreement.deadline(), now, agreement.TERMS.tariff)


def _terms_checks(agreement: Agreement) -> Iterator[Check]:
    yield from completeness_checks(agreement, agreement.sections())
    if agreement.mw == 0:
        yield Check(False, "The capacity must be more than zero", agreement.TERMS.tariff).about("mw")


def _prorated_checks(entry: Entry) -> Iterator[Check]:
    if entry.prorated_mw:
        yield Check(
            False, f"{entry.name} was prorated under the renewable cap, so it cannot take part", "III.13.1.5(h)"
        )


def composite_opening(composite: Composite, now: datetime) -> Iterator[Check]:
    entry = composite.entry
    yield from in_time(composite, now)
    yield standing_check(entry, "III.13.1.5(b)")
    yield from _prorated_checks(entry)
    if entry.later_periods:
        yield Check(False, "A new resource with a multi-year election cannot be the summer resource", "III.13.1.5(b)")
    if entry.summer_mw <= entry.winter_mw:
        yield Check(
            False, f"{entry.name} has no more capacity in summer than in winter, so it needs no cover", "III.13.1.5(c)"
        )


def _month_checks(composite: Composite, entry: Entry) -> Iterator[Check]:
    winter = entry.winter_months
    if not composite.months or not set(composite.months) <= set(winter):
        text = f"The months must run in order within the winter of {entry.name}, {winter[0].name} to {winter[-1].name}"
        yield Check(False, text, "III.13.1.5(a)").about("first_month")


def composite_submission(composite: Composite, now: datetime) -> Iterator[Check]:
    yield from composite_opening(composite, now)
    yield from _terms_checks(composite)
    yield from _month_checks(composite, composite.entry)


def composite_confirmation(composite: Composite, now: datetime) -> Iterator[Check]:
    yield from composite_opening(composite, now)
    if (winter := composite.winter_entry) is None:
        return
    yield standing_check(winter, "III.13.1.5(b)")
    yield from _prorated_checks(winter)
    if Bid.objects.filter(entry=winter, kind__in=FOR_GOOD, state__in=Bid.LIVE).exists():
        yield Check(False, f"{winter.name} has bid to leave for good, so cannot promise its winter", "III.13.1.5(b)")
    yield from _month_checks(composite, winter)
    yield at_most(
        "The cover",
        given(composite.mw),
        "the spare winter capacity",
        spare_winter_mw(winter, composite.months),
        "III.13.1.5(a)",
    )
    home, other = composite.entry.zone, winter.zone
    if home != other and home.kind == ZoneKind.IMPORT:
        yield Check(False, f"The winter resource must be in {home.name}, which is import-constrained", "III.13.1.5(d)")
    elif home != other and other.kind == ZoneKind.EXPORT:
        section = "III.13.1.5(f)" if home.kind == ZoneKind.EXPORT else "III.13.1.5(e)"
        yield Check(False, f"{winter.name} is behind the export constraint of {other.name}", section)


def self_supply_opening(supply: SelfSupply, now: datetime) -> Iterator[Check]:
    yield from in_time(supply, now)
    yield standing_check(supply.entry, "III.13.1.6.1")
    if supply.entry.is_demand:
        yield Check(
            False, "A demand resource self-supplies by lowering the load's peak, with no designation", "III.13.1.6"
        )


def self_supply_submission(supply: SelfSupply, now: datetime) -> Iterator[Check]:
    yield from self_supply_opening(supply, now)
    yield from _terms_checks(supply)
    if supply.mw:
        total, most = _designated_mw(supply), _free_mw(supply.entry)
        yield at_most(
            "The resource's self-supply",
            total,
            "its lesser season, less any de-list bids and multi-year awards",
            most,
            "III.13.1.6.1",
        ).about("mw")
        if supply.partner_id == supply.company_id and supply.load_zone:
            yield from _load_checks(supply, now)


def self_supply_confirmation(supply: SelfSupply, now: datetime) -> Iterator[Check]:
    yield from self_supply_opening(supply, now)
    if _designated_mw(supply) > _free_mw(supply.entry):
        yield Check(False, "The resource no longer has this much capacity to designate", "III.13.1.6.1")
    yield from _load_checks(supply, now)


def _standing_supply(entry: Entry) -> list[SelfSupply]:
    return list(
        SelfSupply.objects.filter(entry=entry, state__in=[Agreement.State.SUBMITTED, Agreement.State.CONFIRMED])
    )


def _designated_mw(supply: SelfSupply) -> Decimal:
    return sum((given(other.mw) for other in _standing_supply(supply.entry) if other != supply), given(supply.mw))


def _free_mw(entry: Entry) -> Decimal:
    bids = Bid.objects.filter(entry=entry, state__in=Bid.LIVE)
    in_bids: Decimal = sum(bid.mw for bid in bids)
    return max(min(entry.summer_mw - in_bids, entry.winter_mw) - entry.multi_year_mw, Decimal(0))


def bid_beside_self_supply(bid: Bid, now: datetime) -> Iterator[Check]:
    """What is self-supplied clears at any price, so it cannot also leave."""
    if supplied := sum(given(supply.mw) for supply in _standing_supply(bid.entry)):
        total = bid.mw + sum(other.mw for other in bid.siblings().filter(state__in=Bid.LIVE))
        free = bid.entry.summer_mw - supplied
        yield at_most("What is bid", total, "what is not self-supplied", free, "III.13.1.6").about(size_question(bid))


def _load_checks(supply: SelfSupply, now: datetime) -> Iterator[Check]:
    """These quote the load's own figures, so only the load's moves make them."""
    schedule, load, month, mw = supply.period.schedule, given(supply.partner_id), Month.of(now), given(supply.mw)
    if schedule.requirement_mw is None:
        yield Check(
            False, f"The ISO has not yet set the Installed Capacity Requirement of {supply.period}", "III.13.1.6.1"
        )
        return
    confirmed = SelfSupply.objects.filter(period=supply.period_id, partner=load, state=Agreement.State.CONFIRMED)
    others = [other for other in confirmed.exclude(pk=supply.pk).with_details() if other.entry.is_standing]
    share = floor_mw(market_data().peak_share(load, month) * Fraction(schedule.requirement_mw))
    total = mw + sum(other.mw for other in others)
    yield at_most("The load's self-supply", total, "its share of the requirement", share, "III.13.1.6.1").about("mw")
    for zone in _constraints_crossed(supply):
        crossing = mw + sum((other.mw for other in others if zone in _constraints_crossed(other)), Decimal(0))
        rights = market_data().transfer_rights(load, zone, month)
        text = f"{shown_mw(crossing)} cross the limit of {zone}, on transfer rights of {shown_mw(rights)}"
        yield Check(crossing <= rights, text, "III.13.1.6.2").about("load_zone")


def _constraints_crossed(supply: SelfSupply) -> list[str]:
    source, sink = supply.entry.zone, supply.period.schedule.zones_by_location()[supply.load_zone]
    ends = ((source, ZoneKind.EXPORT), (sink, ZoneKind.IMPORT))
    return [zone.name for zone, kind in ends if zone.kind == kind and source != sink]
