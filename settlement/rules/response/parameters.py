"""The programme's fixed numbers. Its dates and rates are in the `response_terms` table."""

from datetime import timedelta

from portal.numbers import Fraction
from portal.vocabulary import Programme

INTERVAL, HOUR = timedelta(minutes=5), timedelta(hours=1)

# III.E.2.2 and III.E.3.1
SMALLEST_MW = Fraction("0.1")
BLOCK_MW = 200

# III.E.3.2 to III.E.3.5 and III.E.8.3.1
NOTICE = {Programme.THIRTY_MINUTE: HOUR / 2, Programme.TWO_HOUR: 2 * HOUR, Programme.PILOT: HOUR / 2}
DEMAND_PROGRAMMES = (Programme.THIRTY_MINUTE, Programme.TWO_HOUR)
# An instruction that comes earlier counts from this long before its event, so that the adjustment is that day's.
LONGEST_NOTICE = 4 * HOUR
GUARANTEED = 2 * HOUR

# III.E.7: an installation is subsidised from the first size, by the kW up to the second, and monthly from the third
SMALLEST_SUBSIDISED_KW, MOST_SUBSIDISED_KW, MONTHLY_SUBSIDY_FROM_KW = 25, 100, 300
PRICE_RESPONSE_SHARE = Fraction(1, 2)

# III.E.8.2.2, III.E.8.2.5 and III.E.8.3.3
LARGE_PILOT_MW = 5
MOST_ACTIVATIONS, MOST_ACTIVATED = 50, 100 * HOUR
PILOT_ADJUSTMENT = 2 * HOUR

# III.8.2.1 to III.8.2.4
WEEKDAYS_AVERAGED, WEEKDAYS_SEARCHED = 10, 30
OTHER_DAYS_AVERAGED, CALENDAR_DAYS_SEARCHED = 5, 42
ADJUSTMENT = 3 * INTERVAL
DAYS_OF_BASELINE_BEFORE_AN_OFFER = 2

# III.8.3(b)
DAYS_OF_NOTICE_TO_CURTAIL, MOST_SCHEDULED_DAYS = 7, 14
