"""What qualification needs from settlement's data. Settlement sits above it, so a setting names the source."""

from collections.abc import Collection, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Protocol

from django.conf import settings
from django.utils.module_loading import import_string

from portal.dates import Month
from portal.market.models import Period
from portal.numbers import Fraction


class MarketData(Protocol):
    def scarcity_hours(self) -> dict[str, set[datetime]]:
        """The starts of hours with a Capacity Scarcity Condition, by Capacity Zone, or under "" if system-wide."""

    def peak_share(self, company: str, month: Month) -> Fraction:
        """The company's share of the peak load, in the latest month up to this one that has any."""

    def transfer_rights(self, company: str, zone: str, month: Month) -> Decimal:
        """Its specifically allocated Capacity Transfer Rights in MW, in the latest such month."""

    def exported_mw(self, period: Period) -> Mapping[tuple[str, Month], Decimal]:
        """By resource ID and month."""

    def performance_rate(self, period: Period) -> Decimal:
        """In $/MWh. Zero for a period before Pay-for-Performance."""

    def poor_performers(self) -> Collection[str]:
        """The IDs of the resources that are barred from new obligations (III.13.7.1.1.5 of the 2009 rules)."""


def market_data() -> MarketData:
    source: MarketData = import_string(settings.MARKET_DATA)()
    return source
