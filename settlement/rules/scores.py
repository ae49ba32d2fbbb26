"""Capacity Performance Scores (III.13.7.2.4), with pooled imports and transferred scores (III.13.5.3)."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from portal.dates import show_time
from portal.numbers import Fraction, to_decimal
from portal.vocabulary import ResourceType
from portal.wording import counted
from settlement.rules.book import Book
from settlement.rules.hours import is_on_peak
from settlement.rules.market import Resource, ScoreTransfer
from settlement.rules.money import ZERO, total
from settlement.rules.month import ObligationMonth
from settlement.rules.readings import Provided, Readings
from settlement.rules.scarcity import Conditions, ZoneInterval, balancing_ratios

MOST_NAMED_IN_A_WARNING = 20
_NOTHING = Provided(0, ZERO, ZERO)


@dataclass(slots=True)
class Score:
    """A resource's month. Each MW figure is a sum over the five-minute intervals in which it was scored."""

    cso: Fraction
    intervals: int
    missing_readings: int
    ratio_sum: Fraction
    provided: Fraction
    # What was earned above the obligation, which the stop-loss leaves out (III.13.7.3.1).
    above_cso: Fraction
    # The part of `provided` that came from, or went to, the participant's other imports.
    pooled: Fraction = ZERO
    bought: Fraction = ZERO
    sold: Fraction = ZERO
    # Bought less sold, for each transfer that has a reference.
    traded: dict[str, Fraction] = field(default_factory=lambda: defaultdict(Fraction))

    @property
    def mw(self) -> Fraction:
        own = self.provided - self.cso * self.ratio_sum
        return own + self.bought - self.sold if self.bought or self.sold else own

    def over_cso(self, capacity: Fraction) -> Fraction:
        return max(capacity - self.cso, ZERO)


@dataclass(frozen=True)
class IntervalScore:
    start: datetime
    provided: Fraction
    cso: Fraction
    ratio: Fraction
    transferred: Fraction

    @property
    def mw(self) -> Fraction:
        return self.provided - self.cso * self.ratio + self.transferred


class Series(NamedTuple):
    """A resource's intervals, as exact text: pairs of a position and a number, like `0:1500 1:2/3`."""

    provided: str
    # How many of those units make one MW.
    per_mw: int
    # Score bought less sold, in MW.
    moved: str


def score_resources(month: ObligationMonth, intervals: Mapping[datetime, Conditions], book: Book) -> "Scoring":
    scoring = Scoring(month, intervals, book)
    scoring.warn_of_missing_readings()
    scoring.transfer_scores()
    return scoring


def _pooled_imports(month: ObligationMonth) -> list[Resource]:
    """The imports of each participant that has more than one."""
    imports = [row for row in month.resources.values() if row.type == ResourceType.IMPORT]
    counts = Counter(row.participant for row in imports)
    return [row for row in imports if counts[row.participant] > 1]


class Scoring:
    def __init__(
        self,
        month: ObligationMonth,
        intervals: Mapping[datetime, Conditions],
        book: Book,
        ratios: Mapping[ZoneInterval, Fraction] | None = None,
    ) -> None:
        """Given the whole market's `ratios`, the month need hold only the resources of some participants."""
        self.month, self.intervals, self.book = month, intervals, book
        self._readings = readings = Readings(month, intervals)
        self.ratios = balancing_ratios(month, intervals, readings.load()) if ratios is None else ratios
        if negative := sorted({zone for (_, zone), ratio in self.ratios.items() if ratio < 0}):
            book.warn(f"A balancing ratio is negative in {', '.join(negative)}. Check obligations and requirements.")
        self.scores = self._monthly_scores(readings.by_resource())

        start, end = month.month.start, month.month.end
        self.transfers = [row for row in month.market.score_transfers if start <= row.interval_start < end and row.mw]
        self._pooled = _pooled_imports(month)
        traders = {resource for row in self.transfers for resource in (row.from_resource, row.to_resource)}
        # Only pooled imports and traders need their capacity interval by interval.
        self._detailed = {*traders, *(row.resource for row in self._pooled)}
        self.capacity = defaultdict(Fraction, readings.by_interval(self._detailed))
        # Score bought less sold.
        self._moved: dict[tuple[datetime, str], Fraction] = defaultdict(Fraction)
        self._pool_imports()

    def _monthly_scores(self, provided: Mapping[str, Provided]) -> dict[str, Score]:
        ratios: dict[tuple[str, bool], list[Fraction]] = defaultdict(list)
        for (start, zone), ratio in self.ratios.items():
            ratios[zone, False].append(ratio)
            if is_on_peak(start):
                ratios[zone, True].append(ratio)
        ratio_sums = {scope: total(values) for scope, values in ratios.items()}
        scores = {}
        for name, resource in self.month.resources.items():
            scope = (resource.zone, resource.type == ResourceType.ENERGY_EFFICIENCY)
            own = provided.get(name, _NOTHING)
            scores[name] = Score(
                cso=self.month.positive_cso(name),
                intervals=len(ratios[scope]),
                missing_readings=len(ratios[scope]) - own.readings,
                ratio_sum=ratio_sums.get(scope, ZERO),
                provided=own.capacity,
                above_cso=own.above_cso,
            )
        return scores

    def _ratio(self, start: datetime, name: str) -> Fraction | None:
        """The resource's balancing ratio, or None when it has no score in the interval."""
        resource = self.month.resources[name]
        if resource.type == ResourceType.ENERGY_EFFICIENCY and not is_on_peak(start):
            return None
        return self.ratios.get((start, resource.zone))

    def series(self) -> dict[str, Series]:
        """Call it after `transfer_scores`, to have the transfers too."""
        provided, per_mw, found = self._readings.as_text(), self._readings.units_per_mw, {}
        for name in self.scores:
            own, moved = provided.get(name, ""), ""
            if name in self._detailed:
                places = list(enumerate(self.intervals))
                own = " ".join(f"{place}:{self.capacity[start, name] * per_mw}" for place, start in places)
                moved = " ".join(f"{place}:{self._moved[start, name]}" for place, start in places)
            found[name] = Series(own, per_mw, moved)
        return found

    def own_scores(self, name: str) -> dict[datetime, Fraction]:
        if name not in self._detailed:
            self.capacity.update(self._readings.by_interval([name]))
        return {start: score for start in self.intervals if (score := self._own_score(start, name)) is not None}

    def _own_score(self, start: datetime, name: str) -> Fraction | None:
        ratio = self._ratio(start, name)
        return None if ratio is None else self.capacity[start, name] - self.scores[name].cso * ratio

    def warn_of_missing_readings(self) -> None:
        lacking = {name: score for name, score in self.scores.items() if score.missing_readings}
        for obligated, kind in ((True, "with"), (False, "without")):
            counts = {name: score.missing_readings for name, score in lacking.items() if bool(score.cso) == obligated}
            if counts:
                named = [f"{self._name(name)} lacks {count}" for name, count in counts.items()][
                    :MOST_NAMED_IN_A_WARNING
                ]
                rest = f", and {len(counts) - len(named):,} more" if len(counts) > len(named) else ""
                self.book.warn(
                    f"{counted(sum(counts.values()), 'missing reading')} counted as zero, for "
                    f"{counted(len(counts), 'resource')} {kind} an obligation: {', '.join(named)}{rest}."
                )

    def _name(self, resource: str) -> str:
        return f"{self.month.resources[resource].name} ({resource})"

    def _pool_imports(self) -> None:
        """A participant's imports share what they delivered, by obligation (III.13.7.2.2(b))."""
        pools: dict[tuple[datetime, str], list[str]] = defaultdict(list)
        for start, conditions in self.intervals.items():
            for resource in self._pooled:
                if conditions.hold_in(resource.zone):
                    pools[start, resource.participant].append(resource.resource)
        for (start, _), names in pools.items():
            if len(names) == 1 or not (obligation := total(self.scores[name].cso for name in names)):
                continue
            delivered_per_mw = total(self.capacity[start, name] for name in names) / obligation
            for name in names:
                score, own = self.scores[name], self.capacity[start, name]
                self.capacity[start, name] = pooled = delivered_per_mw * score.cso
                score.provided += pooled - own
                score.pooled += pooled - own
                score.above_cso += score.over_cso(pooled) - score.over_cso(own)

    def transfer_scores(self) -> None:
        bought: dict[tuple[datetime, str], Fraction] = defaultdict(Fraction)
        for (start, seller), rows in self._sales().items():
            score, offered = self.scores[seller], total(row.mw for row in rows)
            available = max(self._own_score(start, seller) or ZERO, ZERO)
            sold = min(offered, available)
            if sold < offered:
                self.book.warn(
                    f"{self._name(seller)} transferred {to_decimal(offered, 3)} MW of score at {show_time(start)} "
                    f"but had {to_decimal(available, 3)} MW, so its transfers shrink pro rata."
                )
            score.sold += sold
            score.above_cso -= sold  # the sale leaves the protected amount as it was, so it earns no refund
            for row in rows:
                moved = row.mw * sold / offered
                bought[start, row.to_resource] += moved
                self._moved[start, row.to_resource] += moved
                self._moved[start, seller] -= moved
                if row.reference:
                    score.traded[row.reference] -= moved
                    self.scores[row.to_resource].traded[row.reference] += moved
        for (start, buyer), mw in bought.items():
            score, own = self.scores[buyer], self.capacity[start, buyer]
            score.bought += mw
            score.above_cso += score.over_cso(own + mw) - score.over_cso(own)

    def _sales(self) -> dict[tuple[datetime, str], list[ScoreTransfer]]:
        sales = defaultdict(list)
        for row in sorted(self.transfers, key=lambda row: (row.interval_start, row.from_resource, row.to_resource)):
            if self._ratio(row.interval_start, row.to_resource) is None:
                self.book.warn(
                    f"The transfer of score from {self._name(row.from_resource)} at {show_time(row.interval_start)} "
                    f"is ignored: {self._name(row.to_resource)} has no score in that interval."
                )
            else:
                sales[row.interval_start, row.from_resource].append(row)
        return sales
