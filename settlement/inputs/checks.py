"""What a load may not do to the rows that the portal holds."""

import polars as pl

from portal.dates import Month, show_day
from portal.market.models import Zone
from portal.tables.faults import ROW, Fault, Findings
from portal.tables.reader import TableSet
from portal.tables.writer import table_csv
from portal.vocabulary import ZoneKind
from portal.wording import counted
from settlement.files import tables as t
from settlement.inputs.comparison import Difference
from settlement.inputs.models import LeadChange
from settlement.inputs.stores import Store


def refuse_double_counting(market: TableSet, store: Store, difference: Difference, findings: Findings) -> None:
    """Without a key, a corrected row looks like a new one, and would count beside the row that it corrects."""
    if store.table.key or difference.left_over.is_empty():
        return
    example = table_csv(store.table, difference.left_over).decode().splitlines()[1]
    cause = (
        f"lacks {counted(difference.left_over.height, 'row')} that the portal holds for the same periods, "
        f"such as {example}. Add them to the file, or load with the replace option to take them away"
    )
    findings.add(Fault(market.file(store.table), cause))


def refuse_altered_approvals(market: TableSet, store: Store, difference: Difference, findings: Findings) -> None:
    """An exported row of the portal's own making, once edited, would be added beside the entry that it came from."""
    terms = [name for name in ("mw", "price") if name in store.table.names]
    place = [name for name in store.table.names if name not in (*terms, "supplied_to", "reference", "resettlement")]
    pairs = difference.added.join(difference.lasting, on=place, suffix="_stored")
    same_terms = pl.all_horizontal(pl.col(name) == pl.col(f"{name}_stored") for name in terms)
    altered = pairs.filter((pl.col("reference") == pl.col("reference_stored")).fill_null(same_terms))
    cause = "this row alters or repeats {reference_stored}, which was approved in the portal; restore or remove it"
    findings.add_rows(market.file(store.table), altered.unique(ROW), "reference", cause)


def refuse_undone_lead_changes(market: TableSet, difference: Difference, findings: Findings) -> None:
    """Files from before a change of lead would hand the resource back to the old one."""
    for change in LeadChange.objects.filter(resource__in=difference.changed["resource"].to_list()):
        is_latest = not LeadChange.objects.filter(resource=change.resource, date__gt=change.date).exists()
        undone = difference.changed.filter(
            pl.col("resource") == change.resource,
            pl.col("period") >= Month.of(change.date).period,
            pl.col("participant") == change.from_participant_id,
        )
        if is_latest and change.from_participant_id != change.to_participant_id:
            cause = f"resource {{resource}} passed from {{participant}} to another lead on {show_day(change.date)}"
            findings.add_rows(market.file(t.RESOURCES), undone, "participant", cause)


def check_one_rest_of_pool(market: TableSet, findings: Findings) -> None:
    loaded = market[t.ZONES].filter(pl.col("kind") == ZoneKind.REST_OF_POOL.value)
    stored = Zone.objects.filter(kind=ZoneKind.REST_OF_POOL).values_list("period", "name")
    others = pl.DataFrame(list(stored), {"period": pl.String, "other": pl.String}, orient="row")
    findings.add_rows(
        market.file(t.ZONES),
        loaded.join(others, on="period").filter(pl.col("zone") != pl.col("other")),
        "zone",
        "the portal already has {other!r} as the rest_of_pool zone of {period}",
    )
