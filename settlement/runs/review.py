"""What staff read before they issue a run."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.core.cache import cache
from django.urls import reverse

from portal.accounts.models import Organisation
from portal.market.models import Resource
from portal.numbers import NO_MONEY
from portal.web.blocks import Grid, Panel
from portal.web.templatetags.figures import money
from portal.wording import counted
from settlement.rules.items import RULES, Item
from settlement.runs.dates import resettled_with
from settlement.runs.differences import Difference, amounts_of, differences, resettled_differences
from settlement.runs.models import Run
from settlement.runs.totals import add_up, subtotals

MOST_DIFFERENCES_SHOWN = 15
KEPT_SECONDS = 3600
# Each of these nets to zero by itself, but for rounding and for money that no rule can place.
_CIRCUITS = {
    "Auction payments and rent, against load charges and transfer rights": (
        *(Item.FCA_PAYMENT, Item.RECONFIGURATION_PAYMENT, Item.PEAK_ENERGY_RENT),
        *(Item.LOAD_CHARGE, Item.TRANSFER_RIGHT, Item.TRANSFER_FUND),
    ),
    "Bilaterals": (Item.BILATERAL_PAYMENT,),
    "Performance, with its stop-loss and balancing": (
        Item.PERFORMANCE_PAYMENT,
        Item.STOP_LOSS,
        Item.PERFORMANCE_BALANCING,
    ),
    "Availability": (Item.AVAILABILITY_PENALTY, Item.AVAILABILITY_CREDIT),
    "Demand resources": (Item.DEMAND_PENALTY, Item.DEMAND_INCENTIVE, Item.DEMAND_PENALTY_CREDIT),
    "Exports": (Item.EXPORT_CHARGE, Item.EXPORT_LOAD_CHARGE, Item.EXPORT_CREDIT),
    "Load response": (
        *(Item.RESPONSE_PAYMENT, Item.DAY_AHEAD_PAYMENT, Item.DAY_AHEAD_DEVIATION, Item.RESPONSE_CHARGE),
        *(Item.COMMUNICATION_SUBSIDY, Item.COMMUNICATION_CHARGE, Item.RESPONSE_FEE),
    ),
    "Reserve pilot": (
        *(Item.RESERVE_AVAILABILITY, Item.RESERVE_PERFORMANCE, Item.RESERVE_PENALTY),
        *(Item.RESERVE_AVAILABILITY_CHARGE, Item.RESERVE_PERFORMANCE_CHARGE),
    ),
    "Retention for reliability": (Item.RELIABILITY_PAYMENT, Item.RELIABILITY_CHARGE),
    "Forfeited collateral": (Item.COLLATERAL_FORFEIT, Item.FORFEIT_CREDIT),
    "Money that no rule places": (Item.UNALLOCATED,),
}


def review_panels(run: Run) -> list[Panel]:
    if not run.completed_at:
        return []
    if run.previous:
        return [*_resettlement(run), _proof(run)]
    last = Run.objects.standing_for(run.month.plus(-1))
    # Neither run's lines can change, and comparing them takes a second in a large market.
    key = f"review-{run.pk}-{last and last.pk}"
    panels: Any = cache.get_or_set(key, lambda: [*_since(last, run), _proof(run)], KEPT_SECONDS)
    return list(panels)


def _proof(run: Run) -> Panel:
    parts = subtotals(run.lines.all())
    sums = {name: add_up([part for part in parts if part.item in items]) for name, items in _CIRCUITS.items()}
    sums = {name: part for name, part in sums.items() if part.lines} | {"The whole month": add_up(parts)}
    rows = [[name, money(part.credits), money(part.charges), money(part.net)] for name, part in sums.items()]
    note = "A part's few cents are the rounding of its lines, which the load charges take up."
    return Panel(
        "Proof of balance",
        grids=[Grid("Proof of balance", ["Part", "Credits", "Charges", "Net"], rows, [1, 2, 3], note)],
    )


def differences_grid(title: str, found: Sequence[Difference], before: str, after: str) -> Grid:
    largest = sorted(found, key=lambda difference: -abs(difference.change))[:MOST_DIFFERENCES_SHOWN]
    companies = dict(Organisation.objects.values_list("pk", "name"))
    resources = Resource.objects.filter(code__in=[difference.resource for difference in largest]).order_by("period")
    names = {resource.code: str(resource) for resource in resources}
    rows = [
        [
            companies[row.participant],
            names.get(row.resource, row.resource) or row.zone,
            RULES[Item(row.item)].label,
            *map(money, (row.before, row.after, row.change)),
        ]
        for row in largest
    ]
    note = f"The largest {len(largest)} of {len(found):,}." if len(found) > len(largest) else ""
    return Grid(title, ["Company", "Resource or zone", "Item", before, after, "Change"], rows, [3, 4, 5], note)


def _since(last: Run | None, run: Run) -> Iterator[Panel]:
    if last:
        found = differences(amounts_of(last.lines.all()), amounts_of(run.lines.all()))
        grid = differences_grid("Largest changes from last month", found, last.month.name, run.month.name)
        yield Panel(grid.title, grids=[grid])


def _resettlement(run: Run) -> Iterator[Panel]:
    found, carried = resettled_differences(run), resettled_with((run.cause or run).month)
    moved = sum((difference.change for difference in found if difference.change > 0), NO_MONEY)
    every = [("Every difference", f"{reverse('billing:adjustments')}?month={run.month}")] if run.issued_at else []
    text = (
        f"{counted(len(found), 'line')} change, moving {money(moved)}. Once approved, the differences go on the "
        f"statements for {carried.name}, or the first that are issued after those."
    )
    yield Panel("What changed", text, grids=[differences_grid("What changed", found, "Before", "Now")], links=every)
    title = "The inputs that caused it"
    yield Panel(title, grids=[Grid(title, ["Table", "Row", "Change"], run.input_changes)])
    if followers := run.with_followers[1:]:
        rows = [[later.month.name, f"{len(resettled_differences(later)):,}"] for later in followers]
        links = [(str(later), reverse("runs:detail", args=[later.pk])) for later in followers]
        text = "These issued months build on this one, or have changed too. They are approved with it."
        yield Panel(
            "Later months", text, grids=[Grid("Later months", ["Month", "Lines that change"], rows, [1])], links=links
        )
