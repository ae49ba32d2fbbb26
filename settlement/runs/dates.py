"""A month's dates after it ends, by ISO New England's billing practice."""

from datetime import datetime, timedelta

from django.conf import settings

from portal.dates import Month, eastern_time
from portal.market.calendar import CLOSE_OF_BUSINESS


def last_correction(month: Month) -> datetime:
    """The Correction Limit (III.3.6.1)."""
    return eastern_time(month.last_day + timedelta(days=settings.CORRECTION_DAYS), 23, 59)


def statements_due(month: Month) -> datetime:
    after = month.plus(1).first_day.replace(day=settings.STATEMENT_AFTER_DAY)
    return eastern_time(after + timedelta(days=7 - after.weekday()), CLOSE_OF_BUSINESS)


def resettled_with(month: Month) -> Month:
    """The Obligation Month whose statement, issued in the month after it, carries this one's differences."""
    return month.plus(settings.RESETTLEMENT_MONTHS - 1)
