"""The tariff's numbers, each in one place."""

from fractions import Fraction

from portal.vocabulary import Edition, ResourceType, StrikeFuel

INTERVALS_PER_HOUR = 12

# III.13.7.1.2
FIRST_PERIOD_WITHOUT_PER = "2019-20"
EXEMPT_FROM_PER = frozenset(
    {ResourceType.ON_PEAK_DEMAND, ResourceType.SEASONAL_PEAK_DEMAND, ResourceType.ENERGY_EFFICIENCY}
)

# III.13.7.1.2.1 and III.13.7.1.2.2
PROXY_HEAT_RATE = 22  # MMBtu/MWh
OIL_MARKUP = Fraction("1.07")
AVAILABILITY_FACTOR = Fraction("0.95")
STRIKE_FUEL = {Edition.RULES_2009: StrikeFuel.LOWER, Edition.RULES_2018: StrikeFuel.HIGHER}
MONTHS_IN_AVERAGE_PER = 12

# III.13.7.2.5: $/MWh, by the first period in which each rate applies
PERFORMANCE_RATES = {"2018-19": 2000, "2021-22": 3500, "2024-25": 5455}

# III.13.7.3.2(a)
MONTHS_AT_STARTING_PRICE = 3
MONTHS_AT_CLEARING_PRICE = 12

# Demand Resource On-Peak Hours, as the hours' starts, by month
ON_PEAK_HOURS = {6: range(13, 17), 7: range(13, 17), 8: range(13, 17), 12: range(17, 19), 1: range(17, 19)}


def performance_rate_in(period: str) -> int | None:
    return next((rate for first, rate in reversed(PERFORMANCE_RATES.items()) if first <= period), None)
