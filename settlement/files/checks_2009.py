"""Checks on the tables that only the 2009 rules use."""

from collections.abc import Collection, Iterable
from datetime import timedelta

import polars as pl

from portal.dates import months_of
from portal.tables.faults import Findings
from portal.tables.schema import Table
from portal.vocabulary import DEMAND_TYPES, ResourceType
from portal.vocabulary import OperatingState as State
from portal.wording import some_of
from settlement.files import tables as t
from settlement.rules import parameters as p
from settlement.rules.peak_hours import HOURS_NAMED
from settlement.rules.states import STATES_BY_TYPE, STATES_WITH_MW

# How far an event's rows may lie beyond its period.
OVERHANG = timedelta(days=2)

_state, _type = pl.col("state"), pl.col("type")
_audit_month = pl.col("audited_on").dt.month_start()
_month = (pl.col("month") + "-01").str.to_date()

ROW_RULES_OF_2009: tuple[tuple[Table, str, pl.Expr, str], ...] = (
    *(
        (table, "end", pl.col("end") <= pl.col("start"), "the end must be after the start")
        for table in (t.SHORTAGE_EVENTS, t.FORCED_OUTAGES)
    ),
    (
        t.RESOURCE_STATES,
        "mw",
        _state.is_in([*map(str, STATES_WITH_MW)]) & pl.col("mw").is_null(),
        "the state {state} needs its MW",
    ),
    (
        t.RESOURCE_STATES,
        "start_hours",
        (_state == State.OFFLINE.value) & pl.col("start_hours").is_null(),
        "a resource that is off line needs its notification plus start-up time",
    ),
    (
        t.DEMAND_VALUES,
        "net_supply_mw",
        pl.col("net_supply_mw") > pl.col("reduction_mw").clip(0),
        "{net_supply_mw} MW is part of reduction_mw, so cannot be more than {reduction_mw}",
    ),
    (
        t.DEMAND_VALUES,
        "audited_on",
        ~_month.is_between(_audit_month, _audit_month.dt.offset_by(f"{p.MONTHS_OF_AUDIT_LIFE}mo"), closed="right"),
        "an audit on {audited_on} covers only the twelve months after its own, and not {month}",
    ),
)


def may_lie_outside(table: Table, periods: Collection[str]) -> pl.Expr:
    """An event may run over a period's edge, and an audit may outlive the market's last period."""
    if table is t.DEMAND_VALUES and len(periods):
        last = months_of(max(periods))[-1]
        return pl.col("month").is_in([*map(str, last.plus(1).through(last.plus(p.MONTHS_OF_AUDIT_LIFE)))])
    if table not in t.EVENT_TABLES:
        return pl.lit(False)
    edges = [(months[0].start, months[-1].end) for months in map(months_of, periods)]
    moment = pl.col("start" if table is t.SHORTAGE_EVENTS else "hour_start")
    before = (moment.is_between(start - OVERHANG, start, closed="left") for start, _ in edges)
    after = (moment.is_between(end, end + OVERHANG, closed="left") for _, end in edges)
    return pl.any_horizontal(pl.lit(False), *before, *after)


def _is_one_of(types: Iterable[ResourceType]) -> pl.Expr:
    return _type.is_in([*map(str, types)])


def check_resource_types(
    table: Table, dated: pl.DataFrame, resources: pl.DataFrame, file: str, findings: Findings
) -> None:
    """A row that the engine would pass over in silence is most likely about the wrong resource."""
    if table not in (t.RESOURCE_STATES, t.DEMAND_READINGS, t.DEMAND_VALUES, t.DISPATCH):
        return
    typed = dated.join(resources.select("period", "resource", "type"), on=["period", "resource"])
    about = "resource {resource} is of the type {type}"
    if table is t.RESOURCE_STATES:
        fits = (_is_one_of([kind]) & _state.is_in([*map(str, states)]) for kind, states in STATES_BY_TYPE.items())
        wrong = typed.drop_nulls("state").filter(~pl.any_horizontal(fits))
        findings.add_rows(file, wrong, "state", f"{about}, which cannot have the state {{state}}")
    elif table is t.DEMAND_READINGS:
        wrong = typed.filter(~_is_one_of(HOURS_NAMED))
        findings.add_rows(file, wrong, "resource", f"{about}, which is not measured over peak hours")
    elif others := sorted(typed.filter(~_is_one_of(DEMAND_TYPES))["resource"].unique()):
        findings.warnings.append(f"{file}: rows are ignored for what is not a demand resource: {some_of(others)}")
    elif table is t.DISPATCH and (passive := set(typed.filter(_is_one_of(p.MEASURED_EVERY_MONTH))["resource"])):
        findings.warnings.append(f"{file}: dispatch overrides the measurement of on-peak resources: {some_of(passive)}")
