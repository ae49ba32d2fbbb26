"""Everything that a month lacks, at once. A settlement stops at the first."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from portal.dates import Month, months_of
from portal.vocabulary import Edition
from settlement.rules.book import Book
from settlement.rules.errors import CannotSettle
from settlement.rules.load import load_positions
from settlement.rules.market import Market
from settlement.rules.month import ObligationMonth
from settlement.rules.peak_energy_rent import RentHistory, average_rent, pays_rent
from settlement.rules.performance import performance_rate
from settlement.rules.scarcity import conditions_by_interval
from settlement.rules.scores import Scoring


class Gap(NamedTuple):
    text: str
    # Otherwise the month settles, with a warning.
    stops_the_run: bool


def gaps(market: Market, month: Month) -> list[Gap]:
    try:
        wanted = ObligationMonth(market, month)
    except CannotSettle as error:
        return [Gap(str(error), True)]
    if wanted.period.rules != Edition.RULES_2018:
        return [Gap(f"Period {month.period} is under the {wanted.period.rules} rules, which are not settled.", True)]
    rents = RentHistory(market)
    earlier = [m for m in months_of(month.period) if m < month and any(row.covers(m) for row in market.obligations)]
    stops = [gap for each in earlier for gap in _gaps(ObligationMonth(market, each), rents) if gap.stops_the_run]
    return list(dict.fromkeys([*_gaps(wanted, rents), *stops]))


def _gaps(month: ObligationMonth, rents: RentHistory) -> Iterator[Gap]:
    book, intervals = Book(), conditions_by_interval(month)
    zones = sorted({resource.zone for resource in month.resources.values() if pays_rent(month, resource)})
    trials: list[Callable[[], object]] = [partial(load_positions, month)]
    trials += [partial(average_rent, zone, month.month, rents, book) for zone in zones]
    if intervals:
        trials += [partial(performance_rate, month.period)]
        trials += [lambda: Scoring(month, intervals, book).warn_of_missing_readings()]
    for trial in trials:
        try:
            trial()
        except CannotSettle as error:
            yield Gap(str(error), True)
    if not month.obligations:
        book.warn(f"No resource has an obligation in {month.month}.")
    yield from (Gap(warning, False) for warning in book.warnings)
