from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import datetime
from decimal import Decimal

from auctions.base.services import State, record_clearing, tell
from auctions.clock.conclusion import conclude
from auctions.clock.lots import TICK, Block, Lot, total
from auctions.clock.supply import Clock, Supply
from auctions.forward.models import Entrant, ForwardAuction
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.bulk import update_instances
from portal.numbers import ZERO, to_mw
from portal.workflow.questions import given

MOST_STEPS, SLOPES = 50, 20
_AWARD = ["cleared_mw", "clearing_price", "second_run_mw", "second_run_price", "delisted_mw", "stored_retained"]


def _with_steady_lots_joined(clock: Clock) -> Clock:
    """The same supply at every price, from far fewer lots: most existing capacity stays whatever happens."""
    lots, steady = [], defaultdict[tuple[str, str], Decimal](Decimal)
    for lot in clock.lots:
        if lot.is_new or lot.replaced_by or any(block != Block(block.mw) for block in lot.blocks):
            lots.append(lot)
        else:
            steady[lot.zone, lot.interface] += total(lot.blocks)
    joined = (Lot(f"{zone} {tie}", "", zone, (Block(mw),), interface=tie) for (zone, tie), mw in steady.items())
    return replace(clock, lots=[*lots, *joined])


def _supply_curve(clock: Clock) -> list[tuple[Decimal, Decimal]]:
    """The Total System Capacity, just above and below the prices at which the most capacity left."""
    lowest, highest = clock.closed_at[clock.rest_of_pool.name], clock.starting_price
    left = (block for lot in clock.lots for block in lot.blocks if lowest <= block.price <= highest)
    steps = [block.price for block in sorted(left, key=lambda block: -block.mw)[:MOST_STEPS]]
    # An export-constrained zone counts for less as the price falls, so the curve may slope between its steps.
    steps += [round(lowest + (highest - lowest) * part / SLOPES, 3) for part in range(SLOPES)]
    prices = {min(max(price + side, lowest), highest) for price in (lowest, highest, *steps) for side in (TICK, -TICK)}
    joined = _with_steady_lots_joined(clock)
    return [(to_mw(Supply(joined, price).in_system()), price) for price in sorted(prices)]


def record_conclusion(
    auction: ForwardAuction, entrants: Sequence[Entrant], clock: Clock, actor: User, now: datetime
) -> None:
    conclusion = conclude(clock)
    for entrant, lot in zip(entrants, clock.lots, strict=True):
        award = conclusion.awards[lot.name]
        entrant.cleared_mw, entrant.clearing_price = award.mw, award.price
        entrant.second_run_mw, entrant.second_run_price = award.second_run_mw, award.second_run_price
        entrant.delisted_mw, entrant.stored_retained = award.delisted_mw, [asdict(block) for block in award.retained]
    update_instances(Entrant, entrants, _AWARD)

    cleared = sum((award.mw for award in conclusion.awards.values()), ZERO)
    is_at_floor = conclusion.areas[clock.rest_of_pool.name].price == auction.price_floor
    auction.prorated_mw = cleared if is_at_floor and cleared > given(auction.requirement_mw) else None
    auction.had_second_run, auction.supply_curve = conclusion.had_second_run, _supply_curve(clock)
    record_clearing(auction, conclusion.areas, [zone.name for zone in clock.model.zones], actor, now)
    if auction.is_mock:
        auction.state = State.FINISHED
        auction.save()
    else:
        tell(auction, [Role.REVIEWER], "its results await approval", now)
