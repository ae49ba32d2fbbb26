"""Settles one Obligation Month (III.13.7)."""

from collections.abc import Callable
from dataclasses import dataclass, field

from portal.dates import Month, months_of
from settlement.rules.base_payments import pay_obligations
from settlement.rules.book import Book, Line
from settlement.rules.closing import allocate_unplaced, spread_rounding
from settlement.rules.editions import PerformanceRules, performance_rules
from settlement.rules.errors import CannotSettle
from settlement.rules.exports import settle_exports
from settlement.rules.forfeits import credit_forfeits
from settlement.rules.load import charge_load, net_prices, peak_loads_by_zone
from settlement.rules.market import Market
from settlement.rules.month import ObligationMonth
from settlement.rules.peak_energy_rent import RentHistory, average_rent, deduct_peak_energy_rent, zones_with_rent
from settlement.rules.response.settling import settle_load_response
from settlement.rules.retention import compensate_retained
from settlement.rules.scores import Scoring
from settlement.rules.transfer_rights import settle_transfer_rights


@dataclass(frozen=True)
class Settlement:
    month: Month
    lines: list[Line]
    warnings: list[str]
    # In a month with scarcity, the figures of each interval.
    scoring: Scoring | None = field(compare=False)


def settle(
    market: Market,
    month: Month,
    on_month: Callable[[Month], None] = lambda month: None,
    *,
    rules: PerformanceRules | None = None,
    explain: bool = True,
) -> Settlement:
    """Settles the period's earlier months too, because limits carry over. `on_month` hears of each.

    Without `explain` the lines have the same amounts, and no inputs or workings.
    """
    wanted = ObligationMonth(market, month)
    rents, rules = RentHistory(market), rules or performance_rules(wanted)
    earlier_warnings: dict[str, Month] = {}
    for earlier in months_of(month.period):
        if earlier < month and any(row.covers(earlier) for row in market.obligations):
            on_month(earlier)
            book = Book(explains=False)
            try:
                _carry_over(ObligationMonth(market, earlier), rents, rules, book)
            except CannotSettle as error:
                raise CannotSettle(f"{month} builds on {earlier}, which cannot be settled. {error}") from error
            earlier_warnings |= dict.fromkeys(book.warnings, earlier)
    on_month(month)
    book = Book(explains=explain)
    settle_load_response(market, month, book)
    scoring = _settle_month(wanted, rents, rules, book)
    if limit := rules.carried_limit(wanted):
        for warning, earlier in earlier_warnings.items():
            if warning not in book.warnings:
                book.warn(f"From {earlier.name}, which {limit} builds on: {warning}")
    return Settlement(month, book.lines(wanted.period.rules), book.warnings, scoring)


def _carry_over(month: ObligationMonth, rents: RentHistory, rules: PerformanceRules, book: Book) -> None:
    """An earlier month needs all of its data, even where only its performance reaches a later one."""
    if not rules.carry(month, book):
        _settle_month(month, rents, rules, book)
        return
    for zone in zones_with_rent(month):
        average_rent(zone, month.month, rents, book)
    peak_loads_by_zone(month)


def _settle_month(month: ObligationMonth, rents: RentHistory, rules: PerformanceRules, book: Book) -> Scoring | None:
    if not month.obligations:
        book.warn(f"No resource has an obligation in {month.month}.")
    pay_obligations(month, book)
    rent_by_zone = deduct_peak_energy_rent(month, rents, book)
    prices = net_prices(month, rent_by_zone)
    load_obligations = charge_load(month, prices, book)
    scoring = rules.settle(month, load_obligations, book)
    settle_exports(month, load_obligations, book)
    settle_transfer_rights(month, prices, load_obligations, book)
    compensate_retained(month, book)
    credit_forfeits(month, load_obligations, book)
    allocate_unplaced(load_obligations, book)
    spread_rounding(load_obligations, book)
    return scoring
