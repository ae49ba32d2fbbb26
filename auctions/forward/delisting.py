"""How each de-list bid from qualification enters the auction (III.13.2.3.2(b))."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from auctions.clock.lots import Block, Cause
from auctions.forward.models import ForwardAuction
from portal.numbers import ZERO
from portal.vocabulary import ZoneKind
from qualification.delists.kinds import EXPORTS, FOR_GOOD, Kind
from qualification.delists.models import Bid
from qualification.entries.curves import Point, from_json


def key_of(bid: Bid) -> str:
    return f"bid {bid.pk}"


def has_proxy(bid: Bid) -> bool:
    """For a retirement that was elected whatever the price."""
    return bid.state == Bid.State.LEAVING and bool(bid.has_portfolio_benefit)


def _tranches(curve: Sequence[Point], skipped_mw: Decimal = ZERO) -> Iterator[Point]:
    """Each pair's own MW, in place of the total that has left by then."""
    for price, mw in curve:
        if mw > skipped_mw:
            yield Point(price, mw - skipped_mw)
            skipped_mw = mw


def _for_good(bid: Bid) -> Iterator[Block]:
    starting_price, curve = bid.period.starting_price, bid.curve()
    if has_proxy(bid):
        yield from (Block(mw, Cause.PROXY, price) for price, mw in _tranches(curve) if price < starting_price)
        return
    is_retained, submitted = bid.state == Bid.State.RETAINED, from_json(bid.submitted_pairs) or curve
    left = bid.entry.leaving_mw
    for own_price, mw in _tranches(submitted, left):
        left += mw
        price = next((point.price for point in curve if point.mw >= min(left, curve[-1].mw)), own_price)
        is_out = price >= starting_price or bid.election == Bid.Election.RETIRE
        block = Block(mw, Cause.FOR_GOOD, price, bid=key_of(bid), is_out=is_out, is_retained=is_retained)
        needs_proxy = bid.election == Bid.Election.CONDITIONAL and price < own_price and not (is_out or is_retained)
        yield replace(block, cause=Cause.PROXY, own_price=own_price) if needs_proxy else block


def _modelled_in(auction: ForwardAuction, bid: Bid) -> str:
    """The zone of an export's interface, where the export must pass a constraint to reach it (III.13.2.3.3(e))."""
    kinds = {zone.name: zone.kind for zone in auction.zones()}
    home, there = auction.placements[bid.entry.location], auction.placements[bid.interface]
    leaves_home = kinds[home] == ZoneKind.EXPORT and kinds[there] == ZoneKind.REST_OF_POOL
    return str(there) if home != there and (leaves_home or kinds[there] == ZoneKind.IMPORT) else ""


def _blocks(auction: ForwardAuction, bid: Bid) -> Iterator[Block]:
    if bid.kind in FOR_GOOD:
        yield from _for_good(bid)
        return
    cause, zone = (Cause.EXPORT, _modelled_in(auction, bid)) if bid.kind in EXPORTS else (Cause.STATIC, "")
    if bid.kind == Kind.ADMINISTRATIVE:
        yield Block(bid.mw, cause, bid.period.starting_price, bid=key_of(bid), is_out=True, zone=zone)
    for price, mw in _tranches(bid.curve()):
        yield Block(mw, cause, price, bid.is_rationable is not False, key_of(bid), zone=zone)


def bid_blocks(auction: ForwardAuction, bids: Sequence[Bid]) -> dict[int, list[Block]]:
    """By entry. Export bids take an interface's room from the highest price down, after administrative ones."""
    room = {limit.interface: limit.export_mw for limit in auction.transfer_limits.all() if limit.export_mw is not None}
    found = [(bid, block) for bid in bids for block in _blocks(auction, bid)]
    by_entry = defaultdict(list)
    for bid, block in sorted(found, key=lambda each: (not each[1].is_out, -each[1].price)):
        mw = block.mw
        if bid.kind in EXPORTS and bid.interface in room:
            mw = mw if block.is_out else max(min(mw, room[bid.interface]), ZERO)
            room[bid.interface] -= mw
        if mw:
            by_entry[bid.entry_id].append(replace(block, mw=mw))
    return by_entry
