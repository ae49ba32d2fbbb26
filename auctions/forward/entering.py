"""Makes a lot of each qualified resource, with its bids and what binds it (III.13.2.3.2)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from auctions.clock.lots import NEVER, Block, Cause, Lot, total
from auctions.forward.delisting import bid_blocks, has_proxy
from auctions.forward.models import Entrant, ForwardAuction
from portal.numbers import ZERO
from portal.vocabulary import ResourceType, label
from qualification.delists.models import Bid
from qualification.entries.curves import curve_of
from qualification.entries.models import Entry
from qualification.offers.capacity import fca_capacity
from qualification.offers.models import SelfSupply
from qualification.offers.obligations import supplying_entries
from qualification.proposals.models import Proposal
from qualification.proposals.overlaps import ahead_of
from qualification.schedules.market_data import market_data


def _name(entry: Entry) -> str:
    return f"{entry.code}/{entry.pk}"


def entrants_of(auction: ForwardAuction) -> list[Entrant]:
    """Unsaved. A mock auction's prices would give confidential ones away, so it has no bids and only public floors."""
    live = Bid.objects.filter(period=auction.period_id, state__in=Bid.LIVE).with_details().order_by("pk")
    bids = [] if auction.is_mock else list(live)
    proxied = {bid.entry_id for bid in bids if has_proxy(bid)}
    entries = [
        entry
        for entry in auction.period.entries.with_details()
        .select_related("existing__unit")
        .prefetch_related("existing__unit__awards", "proposal__offer_pairs")
        .order_by("pk")
        if entry.is_standing or entry.pk in proxied
    ]
    supplied: dict[int, Decimal] = defaultdict(Decimal)
    for supply in SelfSupply.objects.filter(period=auction.period_id, state=SelfSupply.State.CONFIRMED):
        supplied[supply.entry_id] += supply.mw or ZERO
    blocks = bid_blocks(auction, bids)
    repowerings = {e.proposal.existing_id: _name(e) for e in entries if e.is_new and e.proposal.is_whole}
    limited = auction.limited_interfaces()
    barred = market_data().poor_performers()  # they keep only what an earlier auction bound them to

    def enter(entry: Entry) -> Entrant:
        mw = _capacity(entry, auction)
        if entry.code in barred:
            mw = min(mw, entry.multi_year_mw)
        lot = Lot(
            _name(entry),
            entry.company_id,
            auction.placements[entry.location],
            open_blocks=(),
            interface=limited.get(entry.location, ""),
            bound_mw=min(sum((supplied[each] for each in supplying_entries(entry)), ZERO), mw),
            demand_type=label(ResourceType(entry.type)) if entry.is_demand else "",
            replaced_by=repowerings.get(entry.pk, ""),
        )
        entrant = Entrant(auction=auction, entry=entry, company=entry.company, zone=lot.zone, qualified_mw=mw)
        if entry.is_new:
            entry.proposal.period = entry.period  # which the entries share, with its trigger prices
            entrant.lot = _new(lot, entry.proposal, mw, is_mock=auction.is_mock)
        else:
            entrant.lot = _existing(lot, entry, mw, blocks[entry.pk])
        return entrant

    return [enter(entry) for entry in entries]


def _capacity(entry: Entry, auction: ForwardAuction) -> Decimal:
    if not entry.is_standing:
        return ZERO
    return fca_capacity(entry)[0] if auction.is_mock or entry.fca_mw is None else entry.fca_mw


def _existing(lot: Lot, entry: Entry, mw: Decimal, bids: Sequence[Block]) -> Lot:
    bound = min(lot.bound_mw + entry.multi_year_mw, mw)
    # A proxy for a retirement stands for capacity that has left already.
    phantoms = [block for block in bids if block.cause == Cause.PROXY and block.own_price is None]
    own = tuple(_within(mw - bound, [block for block in bids if block not in phantoms]))
    return replace(
        lot,
        open_blocks=(Block(mw - total(own)),) if mw > total(own) else (),
        bid_blocks=(*own, *phantoms),
        bound_mw=bound,
        economic_minimum_mw=entry.existing.unit.economic_minimum_mw,
    )


def _within(room: Decimal, blocks: Sequence[Block]) -> Iterator[Block]:
    """Bids are for summer MW, which may be more than the resource can offer all year."""
    for block in sorted(blocks, key=lambda block: -block.price):
        if mw := min(block.mw, room):
            yield replace(block, mw=mw)
        room -= mw


def _new(lot: Lot, proposal: Proposal, mw: Decimal, *, is_mock: bool) -> Lot:
    is_rationable, starting_price = proposal.is_rationable is not False, proposal.period.starting_price
    blocks, below = [], ZERO
    for price, most in _floors(proposal, mw, bool(proposal.wants_low_offer) and not is_mock):
        if more := max(min(most, mw) - below, ZERO):
            cause = Cause.NONE if price == NEVER else Cause.FLOOR
            blocks.append(Block(more, cause, min(price, starting_price), is_rationable))
        below += more
    rivals: list[Any] = ahead_of(proposal) if proposal.state == Proposal.State.CONDITIONAL else []
    return replace(
        lot,
        open_blocks=tuple(blocks),
        is_new=True,
        must_offer=proposal.must_offer,
        economic_minimum_mw=proposal.economic_minimum_mw or ZERO,
        is_rationable=is_rationable,
        rationing_mw=proposal.rationing_mw or ZERO,
        behind=tuple(_name(rival.entry) for rival in rivals if rival.entry),
    )


def _floors(proposal: Proposal, mw: Decimal, is_reviewed: bool) -> Iterator[tuple[Decimal, Decimal]]:
    """From the lowest price up, the most that it may offer there (III.13.2.3.2(a)(iv), (v))."""
    if proposal.renewable_mw and proposal.entry:
        yield NEVER, proposal.renewable_mw - proposal.entry.prorated_mw
    if is_reviewed and not proposal.must_offer:
        pairs = curve_of(proposal.offer_pairs.all())
        yield from reversed(pairs)
        yield max([proposal.trigger_price, *(pair.price for pair in pairs)]), mw
    elif is_reviewed and proposal.monitor_floor is not None:
        yield proposal.monitor_floor, mw
    else:
        yield proposal.trigger_price, mw
