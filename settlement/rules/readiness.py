"""Everything that a month lacks, at once. A settlement stops at the first."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from portal.dates import Month, months_of
from settlement.rules.book import Book
from settlement.rules.editions import PerformanceRules, Trial, performance_rules
from settlement.rules.errors import CannotSettle
from settlement.rules.load import peak_loads_by_zone
from settlement.rules.market import Market
from settlement.rules.month import ObligationMonth
from settlement.rules.peak_energy_rent import RentHistory, average_rent, zones_with_rent
from settlement.rules.response.settling import settle_load_response


class Gap(NamedTuple):
    text: str
    # Otherwise the month settles, with a warning.
    stops_the_run: bool


def gaps(market: Market, month: Month) -> list[Gap]:
    try:
        wanted = ObligationMonth(market, month)
    except CannotSettle as error:
        return [Gap(str(error), True)]
    rents, rules = RentHistory(market), performance_rules(wanted)
    earlier = [m for m in months_of(month.period) if m < month and any(row.covers(m) for row in market.obligations)]
    stops = [gap for each in earlier for gap in _gaps(ObligationMonth(market, each), rents, rules) if gap.stops_the_run]
    return list(dict.fromkeys([*_gaps(wanted, rents, rules), *_response_gaps(market, month), *stops]))


def _gaps(month: ObligationMonth, rents: RentHistory, rules: PerformanceRules) -> Iterator[Gap]:
    book = Book(explains=False)
    zones = zones_with_rent(month)
    trials: list[Trial] = [partial(peak_loads_by_zone, month)]
    trials += [partial(average_rent, zone, month.month, rents, book) for zone in zones]
    for trial in (*trials, *rules.trials(month, book)):
        try:
            trial()
        except CannotSettle as error:
            yield Gap(str(error), True)
    if not month.obligations:
        book.warn(f"No resource has an obligation in {month.month}.")
    yield from (Gap(warning, False) for warning in book.warnings)


def _response_gaps(market: Market, month: Month) -> Iterator[Gap]:
    book = Book()
    try:
        settle_load_response(market, month, book)
    except CannotSettle as error:
        yield Gap(str(error), True)
    yield from (Gap(warning, False) for warning in book.warnings)
    yield from (Gap(f"{why}, so all load would bear them.", False) for _, why in book.unplaced)
