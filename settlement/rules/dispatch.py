"""Dispatched demand resources, hour by hour (III.13.7.1.5.7.3 and III.13.7.1.5.8.3 of the 2009 rules)."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from portal.numbers import Fraction
from portal.vocabulary import DEMAND_TYPES
from settlement.rules.market import Dispatch
from settlement.rules.money import total
from settlement.rules.month import ObligationMonth


@dataclass(frozen=True)
class DispatchedHour:
    row: Dispatch
    # The obligation, less the reserve margin and losses that a Capacity Value puts back.
    obligation_at_meter: Fraction
    # The share of a positive deviation that counts: as much as others in the area fell short.
    netting: Fraction

    @property
    def counted_deviation(self) -> Fraction:
        return self.row.deviation * (self.netting if self.row.deviation > 0 else 1)

    @property
    def value(self) -> Fraction:
        """The Hourly Calculated Demand Resource Performance Value."""
        return self.obligation_at_meter * (1 + self.counted_deviation / self.row.instructed_mw)


def dispatched_hours(month: ObligationMonth) -> dict[str, list[DispatchedHour]]:
    """By resource, in order of time."""
    start, end = month.month.start, month.month.end
    together: dict[tuple[datetime, str], list[Dispatch]] = defaultdict(list)
    for row in month.market.dispatch:
        if start <= row.hour_start < end and row.instructed_mw and month.resources[row.resource].type in DEMAND_TYPES:
            together[row.hour_start, row.area or month.resources[row.resource].zone].append(row)
    found = defaultdict(list)
    for _, rows in sorted(together.items()):
        over = total(row.deviation for row in rows if row.deviation > 0)
        under = -total(row.deviation for row in rows if row.deviation < 0)
        netting = under / over if over > under else Fraction(1)
        for row in rows:
            factors = month.reserve_margin_factor(row.resource) * month.period.loss_factor
            found[row.resource].append(DispatchedHour(row, month.positive_cso(row.resource) / factors, netting))
    return dict(found)
