"""What resources' limits rest on. Each kind is read once, however many auctions ask."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import cache, cached_property
from typing import Any

from auctions.reconfiguration.models import Capacity
from portal.dates import Month
from portal.market.models import ObligationEntry, Outage, Period
from qualification.monitoring.cover import Cover, covers
from qualification.monitoring.models import Commitment
from qualification.monitoring.obligations import awards_of
from qualification.schedules.market_data import market_data


class Facts:
    def __init__(self, about: Iterable[Capacity] | Period) -> None:
        """For the resources of these capacities, or for all of a period's."""
        self._period = about.pk if isinstance(about, Period) else ""
        self._resources = None if isinstance(about, Period) else [capacity.resource for capacity in about]
        self.exported = cache(market_data().exported_mw)
        self.covers = cache(self._covers)

    @cached_property
    def entries(self) -> dict[int, list[tuple[Any, ...]]]:
        """Each resource's ledger entries: their first and last months, MW, and when they were recorded."""
        ledger, found = ObligationEntry.objects.order_by(), defaultdict(list)
        own = ledger.in_period(self._period) if self._resources is None else ledger.filter(resource__in=self._resources)
        for row in own.values_list("resource", "first_month", "last_month", "mw", "recorded_at"):
            found[row[0]].append(row[1:])
        return found

    @cached_property
    def poor_performers(self) -> Collection[str]:
        return market_data().poor_performers()

    @cached_property
    def awards(self) -> dict[str, list[Commitment]]:
        """Of every period, by resource ID."""
        codes, found = {resource.code for resource in self._resources or ()}, defaultdict(list)
        for award in Commitment.objects.with_details() if self._resources is None else awards_of(codes):
            found[award.entry.code].append(award)
        return found

    def _covers(self, today: date) -> dict[Commitment, Cover]:
        return covers((award for own in self.awards.values() for award in own), today)

    @cached_property
    def _outages(self) -> dict[int, list[Outage]]:
        own = {"resource__period": self._period} if self._resources is None else {"resource__in": self._resources}
        found = defaultdict(list)
        for outage in Outage.objects.filter(**own).order_by():
            found[outage.resource_id].append(outage)
        return found

    def has_outage(self, resource: int, month: Month) -> bool:
        return any(outage.is_during(month) for outage in self._outages[resource])
