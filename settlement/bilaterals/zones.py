"""What supply bilaterals do to each zone, against its Local Sourcing Requirement or Maximum Capacity Limit."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import Any

from django.db.models import Sum

from portal.dates import Month
from portal.market.models import ObligationEntry, Zone
from portal.numbers import NO_MW
from portal.vocabulary import ZoneKind
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from portal.workflow.questions import given
from qualification.schedules.models import ModelledZone
from settlement.bilaterals.models import SUPPLY_KINDS, Bilateral, Side, show_months
from settlement.bilaterals.review import Transaction
from settlement.inputs.changes import until_the_market_changes


@dataclass(frozen=True)
class ZoneEffect:
    zone: Zone
    month: Month
    obligated_mw: Decimal
    net_mw: Decimal
    limit_mw: Decimal | None

    @property
    def after_mw(self) -> Decimal:
        return self.obligated_mw + self.net_mw

    @property
    def margin_mw(self) -> Decimal | None:
        """Negative when the zone is then short of its requirement, or over its limit."""
        if self.limit_mw is None:
            return None
        return self.after_mw - self.limit_mw if self.zone.kind == ZoneKind.IMPORT else self.limit_mw - self.after_mw

    @property
    def finding(self) -> str:
        if self.margin_mw is None or self.limit_mw is None:
            return "Not constrained" if self.zone.kind == ZoneKind.REST_OF_POOL else "No limit is recorded"
        is_import, is_met = self.zone.kind == ZoneKind.IMPORT, self.margin_mw >= 0
        side = ("above" if is_met else "SHORT of") if is_import else ("below" if is_met else "OVER")
        limit = f"{'sourcing requirement' if is_import else 'limit'} of {figures.mw(self.limit_mw)} MW"
        return f"{figures.mw(abs(self.margin_mw))} MW {side} its {limit}"


def _limits(zones: Collection[Zone]) -> dict[Zone, Decimal | None]:
    """For each that is constrained: the market's own figure, or else the one that its period's qualification used."""
    rows = ModelledZone.objects.filter(schedule__in={zone.period_id for zone in zones})
    modelled = {(row.schedule_id, row.name): row.limit_mw for row in rows}
    return {
        zone: modelled.get((zone.period_id, zone.name)) if zone.limit_mw is None else zone.limit_mw
        for zone in zones
        if zone.kind != ZoneKind.REST_OF_POOL
    }


def _obligated_terms(period: str) -> list[tuple[Any, ...]]:
    """Each zone's MW, by first and last month."""
    entries = ObligationEntry.objects.in_period(period).order_by()
    return list(entries.values_list("resource__zone", "first_month", "last_month").annotate(Sum("mw")))


def zone_effects(deals: Iterable[Bilateral]) -> list[ZoneEffect]:
    net: dict[Zone, dict[Month, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for deal in (deal for deal in deals if deal.kind in SUPPLY_KINDS):
        for side in Side:
            for month in deal.months:
                net[deal.resource(side).zone][month] += side.value * given(deal.mw)
    terms = [
        term
        for period in {zone.period_id for zone in net}
        for term in until_the_market_changes(f"obligated-{period}", partial(_obligated_terms, period))
    ]
    effects, limits = [], _limits(net)
    for zone in sorted(net, key=lambda zone: (zone.period_id, zone.name)):
        for month, mw in sorted(net[zone].items()):
            obligated = sum(
                (held for at, first, last, held in terms if at == zone.pk and first <= month <= last), NO_MW
            )
            effects.append(ZoneEffect(zone, month, obligated, mw, limits.get(zone)))
    return effects


def queue_effects(queue: Iterable[Transaction]) -> list[ZoneEffect]:
    return zone_effects(part.deal for item in queue if item.passed for part in item.parts)


def zone_grid(effects: Iterable[ZoneEffect]) -> Grid:
    rows = []
    for _, run in groupby(effects, lambda effect: (effect.zone, effect.obligated_mw, effect.net_mw)):
        alike = list(run)
        first, months = alike[0], show_months([effect.month for effect in alike])
        amounts = map(figures.mw, (first.obligated_mw, first.net_mw, first.after_mw))
        rows.append([first.zone.name, months, *amounts, first.finding])
    headings = ["Zone", "Months", "Obligated (MW)", "Net effect (MW)", "After (MW)", "It is then"]
    return Grid("Net effect on each zone", headings, rows, [2, 3, 4])
