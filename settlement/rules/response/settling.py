"""Settles one month of the programme. Nothing of it carries over to the next."""

from dataclasses import replace

from portal.dates import Month
from portal.wording import counted, some_of
from settlement.rules.book import Book
from settlement.rules.errors import CannotSettle
from settlement.rules.market import Market
from settlement.rules.response.costs import allocate_costs
from settlement.rules.response.dispatches import by_asset
from settlement.rules.response.energy import AssetMonth
from settlement.rules.response.month import ResponseMonth
from settlement.rules.response.pilot import settle_pilot
from settlement.rules.response.rows import Event
from settlement.rules.response.subsidies import charge_fees, pay_subsidies
from settlement.rules.shortages import Stretch


def settle_load_response(market: Market, month: Month, book: Book) -> None:
    if not any(asset.touches(month) for asset in market.response.assets):
        return
    if (terms := market.response.terms_in(month)) is None:
        raise CannotSettle(f"Assets are enrolled in {month}, but response_terms has no row for it or an earlier month.")
    programme = ResponseMonth(market.response, month, terms)
    for asset in programme.assets:
        own = AssetMonth(programme, asset, book)
        own.pay_events()
        settle_pilot(own)
        own.settle_day_ahead()
    programme.require_prices()
    pay_subsidies(programme, book)
    charge_fees(programme, book)
    allocate_costs(programme, market.network_loads, book)
    if doubted := programme.beyond_belief():
        book.warn(f"Some load response is over twice the MW enrolled. Assets: {some_of(doubted)}.")
    # An asset that reports late is not expected to have been measured yet.
    lacking = {each.asset: len(programme.missing[each.asset]) for each in programme.assets if not each.late_reporting}
    if intervals := sum(lacking.values()):
        book.warn(
            f"Load response lacks a meter reading or a baseline in {counted(intervals, 'interval')}, counted as zero. "
            f"Assets: {some_of([name for name, count in lacking.items() if count])}."
        )


def without_load_response(market: Market) -> Market:
    """Its measured reductions still count as capacity."""
    return replace(market, response=replace(market.response, assets=[]))


def with_priced_response(market: Market, month: Month) -> Market:
    """For an estimate, which an event that is still running must not stop. It leaves out what has no prices yet."""
    programme = market.response
    zones = {asset.asset: asset.load_zone for asset in programme.assets}
    priced = {(row.load_zone, row.hour_start) for row in programme.zonal_prices if row.real_time is not None}
    cleared = priced & {(row.load_zone, row.hour_start) for row in programme.zonal_prices if row.day_ahead is not None}
    reserves = {row.load_zone for row in programme.reserve_prices}
    contracts = [row for row in programme.contracts if zones[row.asset] in reserves]
    held = by_asset(contracts)

    def is_priced(event: Event) -> bool:
        called = {asset.load_zone for asset in programme.assets if event.calls(asset, held[asset.asset])}
        return event.start < month.start or all(
            (zone, hour) in priced for zone in called for hour in Stretch(event.start, event.end).hours()
        )

    offers = [row for row in programme.offers if (zones[row.asset], row.hour_start) in cleared]
    kept = replace(programme, events=list(filter(is_priced, programme.events)), offers=offers, contracts=contracts)
    return replace(market, response=kept)
