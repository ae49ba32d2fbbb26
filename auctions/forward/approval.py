"""Approved results become zones, resources, obligations and awards."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import prefetch_related_objects

from auctions.base.services import State, approver_checks, lock, record_approval, tell_each
from auctions.clock.lots import total
from auctions.forward.delisting import key_of
from auctions.forward.models import Entrant, ForwardAuction
from auctions.forward.services import history_checks
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.bulk import insert_instances, update_instances
from portal.market.ledger import Terms, entries_for
from portal.market.models import ObligationEntry, Period, Resource, Zone, shared_periods
from portal.market.selectors import positions
from portal.memory import without_cycle_collection
from portal.numbers import ZERO, Fraction, to_mw
from portal.vocabulary import Source, ZoneKind
from portal.web.templatetags import figures
from portal.workflow.definition import Check, require
from portal.workflow.services import make_move
from qualification.assurance.credit import run_credit_tests
from qualification.delists.kinds import FOR_GOOD
from qualification.delists.models import Bid
from qualification.delists.workflow import BIDS
from qualification.entries.models import Entry
from qualification.existing.models import Departure
from qualification.existing.services import restate
from qualification.monitoring.models import Commitment
from qualification.monitoring.obligations import book_obligations
from qualification.offers.composites import composites_listed, confirmed
from qualification.offers.models import SelfSupply
from qualification.offers.obligations import obligations_won
from qualification.proposals.models import Proposal
from qualification.proposals.workflow import PROPOSALS

# Until then, a zone whose constraint did not bind was part of Rest-of-Pool (III.13.2.3.4).
FIRST_PERIOD_OF_FIXED_ZONES = "2016-17"
_RESULT = ["cleared_mw", "clearing_price", "second_run_mw", "second_run_price"]

# A higher app adds to these from its `hooks`.
AFTER_APPROVAL: list[Callable[[ForwardAuction, datetime], None]] = []


def approval_checks(auction: ForwardAuction, actor: User) -> Iterator[Check]:
    yield from approver_checks(auction, actor)
    yield from history_checks(auction.period)


@without_cycle_collection()
@transaction.atomic
def approve_results(*, actor: User, auction: ForwardAuction, now: datetime) -> None:
    actor.require_role(Role.REVIEWER)
    Period.objects.lock_all()
    auction = lock(auction, State.CLEARED)
    require(approval_checks(auction, actor))
    with composites_listed(auction.period_id):
        entrants = _record_results(auction, now)
        record_approval(auction, actor, now)
        for follow in AFTER_APPROVAL:
            follow(auction, now)
        run_credit_tests(auction.companies(), now)
    _tell_results(auction, entrants, now)


def _record_results(auction: ForwardAuction, now: datetime) -> list[Entrant]:
    entrants = list(auction.entrants.with_details())
    prefetch_related_objects([entrant.entry for entrant in entrants], shared_periods(), "proposal")
    for entrant in entrants:
        entry = entrant.entry
        entry.cleared_mw, entry.clearing_price = entrant.obligation_mw, entrant.payment_price
        entry.second_run_mw, entry.second_run_price = entrant.second_run_mw, entrant.second_run_price
    update_instances(Entry, [entrant.entry for entrant in entrants], _RESULT)
    gone = _delist(auction, entrants, now)
    resources = _list_resources(entrants, _draw_zones(auction), gone)
    _book_existing(auction, entrants, resources, now)
    accepted = Proposal.objects.filter(period=auction.period_id, state__in=Proposal.ACCEPTED)
    for proposal in accepted.with_details().order_by("pk"):
        proposal.entry.period = proposal.period  # which the proposals share, with its schedule and dates
        result = {"cleared_mw": proposal.entry.cleared_mw or ZERO, "clearing_price": proposal.entry.clearing_price}
        make_move(PROPOSALS, proposal, "take_result", actor=None, answers=result, now=now, is_just_read=True)
    return entrants


def _tell_results(auction: ForwardAuction, entrants: Sequence[Entrant], now: datetime) -> None:
    by_company = defaultdict(list)
    for each in entrants:
        won = f"{figures.mw(each.obligation_mw or ZERO)} MW at {figures.price(each.payment_price or ZERO)}"
        by_company[each.company_id].append(f"{each}: {won}")
    closing = ["", "“Financial assurance” shows what collateral new capacity needs, and by when."]
    bodies = {company: "\n".join([*lines, *closing]) for company, lines in sorted(by_company.items())}
    tell_each(auction, [Role.BIDDER, Role.MAINTAINER], "its results are approved", now, bodies)


def final_zones(auction: ForwardAuction) -> dict[str, str]:
    """The name of the Capacity Zone that each modelled zone becomes."""
    prices, (pool, *_) = {area.name: area.price for area in auction.areas.all()}, auction.zones()
    merges = auction.period_id < FIRST_PERIOD_OF_FIXED_ZONES
    return {
        zone.name: pool.name if merges and prices[zone.name] == prices[pool.name] else zone.name
        for zone in auction.zones()
    }


def _draw_zones(auction: ForwardAuction) -> dict[str, Zone]:
    """A zone's peak is not known for another year or more, so it stays at zero until the market data give it."""
    prices, names, drawn = {area.name: area.price for area in auction.areas.all()}, final_zones(auction), {}
    for terms in (terms for terms in auction.zones() if names[terms.name] == terms.name):
        price = prices[terms.name]
        if auction.proration and price == auction.price_floor:
            price = auction.proration.price(price)
        figures = {"kind": terms.kind, "clearing_price": price, "limit_mw": terms.limit_mw}
        which = {"kind": terms.kind} if terms.kind == ZoneKind.REST_OF_POOL else {"name": terms.name}
        first = {**figures, "name": terms.name, "peak_mw": ZERO}
        drawn[terms.name], _ = auction.period.zones.update_or_create(**which, defaults=figures, create_defaults=first)
    return {modelled: drawn[name] for modelled, name in names.items()}


def _delist(auction: ForwardAuction, entrants: Sequence[Entrant], now: datetime) -> dict[int, Decimal]:
    """Returns, by entry, the summer MW that remain of each resource that has left for good in whole or in part."""
    by_entry, remaining = {entrant.entry_id: entrant for entrant in entrants}, {}
    for bid in Bid.objects.filter(entry__in=by_entry, state__in=Bid.LIVE).with_details():
        entrant, entry, key = by_entry[bid.entry_id], bid.entry, key_of(bid)
        bid.cleared_mw = Decimal(entrant.delisted_mw.get(key, 0))
        bid.retained_mw = total(block for block in entrant.retained if block.bid == key) or None
        bid.save(update_fields=["cleared_mw", "retained_mw"])
        if bid.state in (Bid.State.ACCEPTED, *Bid.PENDING):
            make_move(BIDS, bid, "take_result", actor=None, now=now, is_just_read=True)
        if bid.kind in FOR_GOOD and (bid.cleared_mw or entry.leaving_mw):
            # The auction may have had room for only part of the bid. If all of that left, so does the rest.
            is_whole = bid.cleared_mw == total(block for block in entrant.lot.blocks if block.bid == key)
            left = bid.mw if is_whole else entry.leaving_mw + bid.cleared_mw
            remaining[entry.pk] = max(entry.summer_mw - left, entrant.cleared_mw or ZERO)
        if bid.kind in FOR_GOOD and bid.cleared_mw:
            unit = entry.existing.unit
            Departure.objects.create(unit=unit, period=auction.period_id, remaining_mw=remaining[entry.pk])
            restate(unit, auction.period_id, now, has_left=True)
    return remaining


def _qualified(entry: Entry, remaining: Mapping[int, Decimal]) -> tuple[Decimal, Decimal]:
    """In summer and winter. New capacity counts as far as it cleared, since only that will be built."""
    if not entry.is_new and entry.pk not in remaining:
        return entry.summer_mw, entry.winter_mw
    if not entry.is_new:
        most = remaining[entry.pk]
        return most, to_mw(entry.winter_mw * most / entry.summer_mw) if entry.is_intermittent else min(
            entry.winter_mw, most
        )
    is_whole = not entry.fca_mw or (not entry.cleared_mw and confirmed(winter_entry=entry))
    share = Fraction(1) if is_whole else Fraction(entry.cleared_mw or 0) / Fraction(entry.fca_mw or 1)
    return to_mw(Fraction(entry.summer_mw) * share), to_mw(Fraction(entry.winter_mw) * share)


def _list_resources(
    entrants: Sequence[Entrant], zones: Mapping[str, Zone], remaining: Mapping[int, Decimal]
) -> dict[str, Resource]:
    """An existing resource and what is added to it are one resource. A repowering takes its place."""
    parts = defaultdict(list)
    for entrant in sorted(entrants, key=lambda entrant: entrant.entry.is_new):
        entry = entrant.entry
        if entry.is_new and entry.cleared_mw and entry.proposal.is_whole:
            parts[entry.code] = [entrant]
        elif any(_qualified(entry, remaining)):
            parts[entry.code].append(entrant)
    resources = {}
    for code, (first, *added) in parts.items():
        entry, seasons = first.entry, [_qualified(each.entry, remaining) for each in (first, *added)]
        summer, winter = map(sum, zip(*seasons, strict=True))
        about = {"name": entry.name, "type": entry.type, "participant_id": entry.company_id, "zone": zones[first.zone]}
        resources[code] = Resource(period=entry.period, code=code, summer_mw=summer, winter_mw=winter, **about)
    Resource.objects.bulk_create(
        resources.values(),
        update_conflicts=True,
        unique_fields=["period", "code"],
        update_fields=["name", "type", "participant", "zone", "summer_mw", "winter_mw"],
    )
    return resources


def _book_existing(
    auction: ForwardAuction, entrants: Sequence[Entrant], resources: Mapping[str, Resource], now: datetime
) -> None:
    """Multi-year awards come first, at their own price. They are part of what the existing resource cleared."""
    earlier = Commitment.objects.filter(period__lt=auction.period_id).with_details()
    bound = [award for award in earlier if auction.period_id in award.periods]
    for award in bound:
        book_obligations(award, now)
    codes = {award.entry.code for award in bound}
    confirmed_supplies = SelfSupply.objects.filter(period=auction.period_id, state=SelfSupply.State.CONFIRMED)
    supplies, entries = defaultdict(list), list[ObligationEntry]()
    for supply in confirmed_supplies.order_by("pk"):
        supplies[supply.entry_id].append(supply)
    for entrant in (each for each in entrants if not each.entry.is_new and each.entry.code in resources):
        resource, amounts = resources[entrant.entry.code], obligations_won(entrant.entry, supplies[entrant.entry_id])
        for position in positions(auction.period, [resource]) if resource.code in codes else ():
            held = position.by_source[Source.FCA]
            for by_month in reversed(amounts.values()):
                taken = min(held, by_month[position.month])
                by_month[position.month] -= taken
                held -= taken
        # Settlement tops a retention up from its zone's price, which an import's may be below.
        paid = amounts[Terms(Source.FCA, entrant.payment_price or ZERO)]
        for month in auction.period.months:
            retained = min(total(entrant.retained), paid[month])
            paid[month] -= retained
            amounts[Terms(Source.FCA, resource.zone.clearing_price)][month] += retained
        entries += entries_for(resource, amounts, cause=auction, reference=str(auction), now=now)
    insert_instances(ObligationEntry, entries)
