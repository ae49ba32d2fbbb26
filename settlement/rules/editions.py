"""How each edition rewards and penalises performance. The rest of a month is settled the same way in both."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Protocol

from portal.numbers import Fraction
from settlement.rules.availability import Availability
from settlement.rules.book import Book, Load
from settlement.rules.demand import settle_demand, variances
from settlement.rules.month import ObligationMonth
from settlement.rules.penalties import PenaltiesToDate, settle_availability
from settlement.rules.performance import pay_for_performance, performance_rate
from settlement.rules.reductions import Reductions
from settlement.rules.scarcity import conditions_by_interval
from settlement.rules.scores import Scoring
from settlement.rules.shortages import events_by_zone
from settlement.rules.stop_loss import PeriodToDate

Trial = Callable[[], object]


class PerformanceRules(Protocol):
    """One instance settles one period's months in order, and keeps what carries over."""

    def settle(self, month: ObligationMonth, loads: Mapping[Load, Fraction], book: Book) -> Scoring | None:
        """Gives the scores, in a month that has any."""

    def carry(self, month: ObligationMonth, book: Book) -> bool:
        """Takes from an earlier month what carries over, or says that this needs the whole month settled."""

    def carried_limit(self, month: ObligationMonth) -> str | None:
        """The limit through which earlier months can move this one's money, if they can."""

    def trials(self, month: ObligationMonth, book: Book) -> Iterator[Trial]:
        """Each warns of missing data, or raises CannotSettle."""


class PayForPerformance:
    def __init__(self) -> None:
        self._to_date = PeriodToDate()

    def settle(self, month: ObligationMonth, loads: Mapping[Load, Fraction], book: Book) -> Scoring | None:
        return pay_for_performance(month, self._to_date, book)

    def carry(self, month: ObligationMonth, book: Book) -> bool:
        pay_for_performance(month, self._to_date, book)
        return True

    def carried_limit(self, month: ObligationMonth) -> str | None:
        return "the annual stop-loss" if conditions_by_interval(month) else None

    def trials(self, month: ObligationMonth, book: Book) -> Iterator[Trial]:
        if intervals := conditions_by_interval(month):
            yield partial(performance_rate, month.period)
            yield lambda: Scoring(month, intervals, book).warn_of_missing_readings()


class AvailabilityOnly:
    def __init__(self) -> None:
        self._to_date = PenaltiesToDate()

    def settle(self, month: ObligationMonth, loads: Mapping[Load, Fraction], book: Book) -> None:
        settle_availability(month, self._to_date, book)

    def carry(self, month: ObligationMonth, book: Book) -> bool:
        return False  # the period's cap counts Peak Energy Rent

    def carried_limit(self, month: ObligationMonth) -> str | None:
        return "the period's penalty cap" if events_by_zone(month) else None

    def trials(self, month: ObligationMonth, book: Book) -> Iterator[Trial]:
        yield lambda: Availability(month).warn_of_gaps(book)


class AvailabilityAndDemand(AvailabilityOnly):
    def __init__(self, reductions: Reductions) -> None:
        super().__init__()
        self._reductions = reductions

    def settle(self, month: ObligationMonth, loads: Mapping[Load, Fraction], book: Book) -> None:
        super().settle(month, loads, book)
        settle_demand(month, self._reductions, loads, book)

    def trials(self, month: ObligationMonth, book: Book) -> Iterator[Trial]:
        yield from super().trials(month, book)
        yield partial(variances, month, self._reductions, book)


def performance_rules(month: ObligationMonth) -> PerformanceRules:
    return AvailabilityAndDemand(Reductions(month.market)) if month.is_2009 else PayForPerformance()
