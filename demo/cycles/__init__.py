"""The demo's three periods of qualification: one past its auction, one just determined, and one just begun."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from demo.cycles import begun, determined, finished, troubled
from demo.cycles.cycle import Cycle
from demo.cycles.fleet import fleet_sheets
from demo.market import new_capacity_period
from portal.accounts.models import User
from portal.dates import Month, eastern_date, period_starting, quarter_of
from qualification.deposits.services import set_interest_rate
from qualification.existing.loading import load_fleet

# Just inside the 127 days of the determinations, so that every election that follows them is open.
DAYS_TO_NEXT_AUCTION = 125
DAYS_BETWEEN_AUCTIONS = 385


def seed(people: Mapping[str, User], now: datetime) -> None:
    today, last_year = eastern_date(now), int(new_capacity_period(Month.of(now))[:4])
    start = Month.of(now).plus(-24).start
    load_fleet(fleet_sheets(last_year), actor=people["reviewer"], now=start)
    for count in range(-8, 24):
        quarter = quarter_of(today).plus(3 * count)
        set_interest_rate(actor=people["credit"], quarter=quarter, percent=Decimal("7.5"), now=start)

    next_auction = today + timedelta(days=DAYS_TO_NEXT_AUCTION)
    auctions = (next_auction - timedelta(days=DAYS_BETWEEN_AUCTIONS), next_auction, Month.of(now).plus(12).first_day)
    first, second, third = (
        Cycle(people, period_starting(year), auction, start) for year, auction in enumerate(auctions, last_year - 2)
    )
    cleared, small = finished.seed(first, expires_on=today + timedelta(days=3 * 365))
    troubled.go_wrong(first, small, now)
    determined.seed(second, cleared, now)
    begun.seed(third, now)
