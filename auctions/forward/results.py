"""The results: prices, supply against demand, and a page of the filing."""

from collections.abc import Iterator

from auctions.base.charts import Point, crossing_chart, stored_points
from auctions.base.models import AUCTION_STAFF
from auctions.base.panels import mw_or_blank, points_of, prices_grid
from auctions.clock.supply import Clock
from auctions.forward.filing import filing, kept_for_reliability, may_read_filing
from auctions.forward.models import ForwardAuction
from auctions.forward.panels import other_prices
from auctions.forward.selectors import clock_of
from portal.accounts.models import User
from portal.numbers import ZERO, Fraction, to_mw
from portal.web.blocks import Grid, Panel
from portal.web.templatetags import figures


def _published_supply(auction: ForwardAuction, clock: Clock, cleared: Point) -> list[Point]:
    """What anyone can work out from the excess after each round."""
    known = [
        (to_mw(Fraction(max(clock.system_curve.most_at(Fraction(this.end_price)), 0))) + told.excess_mw, this.end_price)
        for this in auction.rounds.all()
        for told in this.outcome
        if told.area == clock.rest_of_pool.name and told.excess_mw is not None
    ]
    return [*known, cleared]


def _prices_panel(auction: ForwardAuction, user: User) -> Panel:
    zones = [area for area in auction.areas.all() if not area.is_interface]
    clock = clock_of(auction)
    pool = next(zone for zone in zones if zone.name == clock.rest_of_pool.name)
    cleared = (sum((zone.capacity_mw for zone in zones), ZERO), pool.price)
    if user.has_role(*AUCTION_STAFF):
        supply, named = stored_points(auction.supply_curve), "Supply"
    else:
        supply, named = _published_supply(auction, clock, cleared), "Supply, as published after each round"
    chart = crossing_chart(supply, points_of(clock.system_curve), cleared, named)
    notes = ["A second run replaced the capacity of proxy de-list bids (III.13.2.5.2.1(d))."] * auction.had_second_run
    if proration := auction.proration:
        paid = figures.price(proration.price(auction.lowest_price))
        choice = "A mock auction ends before bidders can" if auction.is_mock else "Until approval, a bidder can"
        notes.append(f"At the floor, capacity is paid {paid}. {choice} give up MW instead (III.13.2.7.3(b)).")
    return Panel("Clearing prices", grids=[prices_grid(auction)], figure=chart, warnings=notes)


def results_panels(auction: ForwardAuction, user: User, rows: slice) -> Iterator[Panel]:
    """With these `rows` of each of the filing's tables."""
    yield _prices_panel(auction, user)
    if own := auction.entrants.filter(company=user.organisation_id).with_details():
        title, headings = "Your resources", ["Resource", "Obligation (MW)", "$/kW-month", "Of which"]
        lines = [
            [str(each), mw_or_blank(each.obligation_mw), figures.price(each.payment_price or ZERO), other_prices(each)]
            for each in own
        ]
        yield Panel(title, grids=[Grid(title, headings, lines, [1, 2])])
    if may_read_filing(auction, user):
        yield _filing_panel(auction, rows)


def _filing_panel(auction: ForwardAuction, rows: slice) -> Panel:
    rejected = [
        [f"{row.name} ({row.resource})", figures.mw(row.retained_mw), row.reliability_reason]
        for row in kept_for_reliability(auction)[rows]
        if row.reliability_reason
    ]
    obligated = [[*row[:5], figures.mw(row.obligation_mw)] for row in filing(auction)[rows]]
    grids = [
        Grid("Bids rejected for reliability", ["Resource", "MW", "Reason"], rejected, [1]),
        Grid("Capacity Supply Obligations", ["Zone", "ID", "Resource", "Type", "Status", "MW"], obligated, [5]),
    ]
    text = "With the prices above, this is what III.13.8.2(a) has the ISO file."
    return Panel("The results filing", text, grids=[grid for grid in grids if grid.rows or not rows.start])
