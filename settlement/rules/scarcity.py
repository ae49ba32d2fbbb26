"""Where Capacity Scarcity Conditions held, and their balancing ratios (III.13.7.2.1 and III.13.7.2.3)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from portal.dates import show_time
from portal.numbers import Fraction
from portal.vocabulary import Condition
from settlement.rules.errors import CannotSettle
from settlement.rules.market import Scarcity
from settlement.rules.money import ZERO, total
from settlement.rules.month import ObligationMonth

# A five-minute interval in a zone.
ZoneInterval = tuple[datetime, str]


@dataclass
class Conditions:
    """The conditions of one interval."""

    system: Scarcity | None = None
    zonal: dict[str, Scarcity] = field(default_factory=dict)

    def hold_in(self, zone: str) -> bool:
        return self.system is not None or zone in self.zonal

    def join(self, zones: set[str]) -> bool:
        """Whether one and the same condition holds in all of these."""
        return self.system is not None or any(zones == {zone} for zone in self.zonal)


def conditions_by_interval(month: ObligationMonth) -> dict[datetime, Conditions]:
    intervals: dict[datetime, Conditions] = {}
    start, end = month.month.start, month.month.end
    for row in month.market.scarcity:
        if start <= row.interval_start < end:
            conditions = intervals.setdefault(row.interval_start, Conditions())
            if row.zone is not None:
                conditions.zonal[row.zone] = row
            elif conditions.system is None or row.condition == Condition.MINIMUM_TOTAL:
                conditions.system = row
    return dict(sorted(intervals.items()))


def balancing_ratios(
    month: ObligationMonth, intervals: Mapping[datetime, Conditions], load: Mapping[ZoneInterval, Fraction]
) -> dict[ZoneInterval, Fraction]:
    """The ratio of each zone in each interval in which it was subject to a condition."""
    cso = month.cso_by_zone()
    obligated_zones = {row.zone for row in month.resources.values() if month.cso(row.resource) > 0}

    def ratio(row: Scarcity) -> Fraction:
        if row.balancing_ratio is not None:
            return row.balancing_ratio
        zones = list(month.zones) if row.zone is None else [row.zone]
        if not obligated_zones.intersection(zones):
            return ZERO  # it would multiply no obligation
        obligation = total(cso[zone] for zone in zones)
        if not obligation:
            raise CannotSettle(
                f"The {row.condition} condition at {show_time(row.interval_start)} has no balancing ratio, because "
                "the obligations that it covers add up to zero. Give its balancing_ratio in scarcity."
            )
        imported = ZERO if row.zone is None else max(row.net_import_mw or ZERO, ZERO)
        provided = total(load.get((row.interval_start, zone), ZERO) for zone in zones)
        return (provided + imported + row.requirement_mw) / obligation

    ratios: dict[ZoneInterval, Fraction] = {}
    for start, conditions in intervals.items():
        if conditions.system:
            ratios.update(dict.fromkeys(((start, zone) for zone in month.zones), ratio(conditions.system)))
        for zone, row in conditions.zonal.items():
            zonal = ratio(row)
            ratios[start, zone] = max(zonal, ratios.get((start, zone), zonal))
    return ratios
