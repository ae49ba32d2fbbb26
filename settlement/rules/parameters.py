"""The tariff's numbers, each in one place."""

from datetime import timedelta

from portal.numbers import Fraction
from portal.vocabulary import DEMAND_TYPES, Edition, ResourceType, StrikeFuel

INTERVALS_PER_HOUR = 12

# III.13.7.1.2
FIRST_PERIOD_WITHOUT_PER = "2019-20"
EXEMPT_FROM_PER = {
    Edition.RULES_2009: DEMAND_TYPES,
    Edition.RULES_2018: {
        ResourceType.ON_PEAK_DEMAND,
        ResourceType.SEASONAL_PEAK_DEMAND,
        ResourceType.ENERGY_EFFICIENCY,
    },
}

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

# The sections below are those of the 2009 rules.

# III.13.7.1.1.1
SHORTEST_SHORTAGE = timedelta(minutes=30)
GAP_BETWEEN_EVENTS = timedelta(hours=2, minutes=30)
MOST_EVENTS_IN_A_DAY = 2

# III.13.7.1.1.3: notification plus start-up time, and the summer's first and last day as month and day
FAST_START_HOURS = Fraction(1, 2)
LONGEST_START_HOURS, GRANDFATHERED_START_HOURS = 12, 16
LAST_PERIOD_OF_LONGER_START = "2014-15"
SUMMER_WITHOUT_MAINTENANCE = ((6, 1), (9, 15))

# III.13.7.1.1.5
YEARS_TESTED, POOR_YEARS, POOR_EVENTS, POOR_SCORE = 4, 3, 10, Fraction("0.4")
YEARS_TO_RECOVER, RECOVERED_SCORE = 3, Fraction("0.6")

# III.13.7.1.5.4 to III.13.7.1.5.8
SUMMER_PEAK_MONTHS, WINTER_PEAK_MONTHS, MONTHS_AT_WINTER_VALUE = (6, 7, 8), (12, 1), (2, 3)
PEAK_MONTHS = SUMMER_PEAK_MONTHS + WINTER_PEAK_MONTHS
MEASURED_EVERY_MONTH = frozenset({ResourceType.ON_PEAK_DEMAND, ResourceType.ENERGY_EFFICIENCY})
DISPATCHED_TYPES = frozenset({ResourceType.ACTIVE_DEMAND, ResourceType.EMERGENCY_GENERATION})
SEASONAL_PEAK_SHARE = Fraction("0.9")
MONTHS_OF_AUDIT_LIFE = 12

# III.13.7.2.5.2
EMERGENCY_LIMIT_MW = 600

# III.13.7.2.7.1.2 and III.13.7.2.7.1.3: shares of the annualized payment
BASE_PENALTY_FACTOR, PENALTY_FACTOR_STEP, HOURS_AT_BASE_FACTOR = Fraction("0.05"), Fraction("0.01"), 5
DAY_CAP, MONTH_CAP = Fraction("0.1"), Fraction("2.5") / 12
LONGEST_CAPPED_OUTAGE = timedelta(days=4)


def performance_rate_in(period: str) -> int | None:
    return next((rate for first, rate in reversed(PERFORMANCE_RATES.items()) if first <= period), None)
