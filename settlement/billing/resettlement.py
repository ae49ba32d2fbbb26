"""A resettlement's differences, as adjustments for a later statement (III.3.6)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from django.urls import reverse

from portal.market.models import Resource
from portal.web.templatetags.figures import money
from settlement.billing.models import Adjustment
from settlement.billing.notices import tell_companies
from settlement.rules.items import RULES, Item
from settlement.runs.dates import resettled_with
from settlement.runs.differences import resettled_differences
from settlement.runs.models import Run


def bill_differences(run: Run, now: datetime) -> list[Adjustment]:
    made: list[Adjustment] = Adjustment.objects.bulk_create(_adjustments(run, now), batch_size=500)
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for adjustment in made:
        sums[adjustment.participant_id] += adjustment.amount
    when, url = (
        f"the statement for {resettled_with(run.month).name}, or the next after it",
        reverse("billing:adjustments"),
    )
    notices = {company: (f"Your net difference of {money(net)} goes on {when}.", url) for company, net in sums.items()}
    tell_companies(f"{run.month.name} is resettled", notices, now)
    return made


def _adjustments(first: Run, now: datetime) -> Iterator[Adjustment]:
    for run in first.with_followers:
        names = {resource.code: str(resource) for resource in Resource.objects.filter(period=run.period_id)}
        for row in resettled_differences(run):
            yield Adjustment(
                participant_id=row.participant,
                kind=Adjustment.Kind.RESETTLEMENT,
                month=run.month,
                amount=row.change,
                description=(
                    f"{RULES[Item(row.item)].label} in {run.month.name} (run {run.number}), "
                    f"{names.get(row.resource, row.zone)}"
                ),
                worked=f"{money(row.after)} as resettled, less {money(row.before)} as billed before",
                not_before=resettled_with(first.month),
                created_at=now,
                run=run,
                resource=row.resource,
                zone=row.zone,
                item=row.item,
            )
