"""Checks across a market's tables. Loaded rows are history, so their eligibility is not judged again."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from decimal import Decimal

import polars as pl

from portal.dates import EASTERN, JUNE, Month
from portal.tables.faults import ROW, Fault, Findings
from portal.tables.reader import TableSet
from portal.tables.schema import DAY, MONTH, PERIOD, Table
from portal.vocabulary import Condition, Source, ZoneKind
from portal.wording import counted
from settlement.files import tables as t
from settlement.files.checks_2009 import ROW_RULES_OF_2009, check_resource_types, may_lie_outside
from settlement.files.response_checks import RESPONSE_ROW_RULES, check_assets
from settlement.files.response_tables import ASSETS

_ROW_RULES: tuple[tuple[Table, str, pl.Expr, str], ...] = (
    *(
        (table, "last_month", pl.col("last_month") < pl.col("first_month"), "{last_month} is before {first_month}")
        for table in t.MARKET_TABLES
        if "last_month" in table.names
    ),
    (
        t.SCARCITY,
        "zone",
        (pl.col("condition") == Condition.ZONAL.value) & pl.col("zone").is_null(),
        "a zonal condition needs its zone",
    ),
    (
        t.SCARCITY,
        "zone",
        (pl.col("condition") != Condition.ZONAL.value) & pl.col("zone").is_not_null(),
        "a {condition} condition holds in every zone, so leave the zone blank",
    ),
    (
        t.SCORE_TRANSFERS,
        "to_resource",
        pl.col("from_resource") == pl.col("to_resource"),
        "resource {to_resource} cannot transfer a score to itself",
    ),
    (
        t.SUPPLEMENTS,
        "to_resource",
        pl.col("from_resource") == pl.col("to_resource"),
        "resource {to_resource} cannot supplement itself",
    ),
    (
        t.RETENTIONS,
        "price",
        pl.col("price").is_null() == pl.col("monthly_cost").is_null(),
        "give either the de-list bid's price, or the monthly_cost of service",
    ),
    *ROW_RULES_OF_2009,
    *RESPONSE_ROW_RULES,
)


def check_market(market: TableSet, findings: Findings, only: Collection[str] | None = None) -> None:
    """`only` names the tables to check, when the rest are there just to be referred to."""
    checked = [table for table in t.MARKET_TABLES if only is None or table.name in only]
    for table in checked:
        if table in market and table not in (t.PERIODS, t.PARTICIPANTS):
            check_rows(market, table, findings)
    if t.ZONES in checked and not _has_faults(market, t.ZONES, findings):
        _check_zone_kinds(market, findings)
    if not _has_faults(market, t.OBLIGATIONS, findings):
        if t.OBLIGATIONS in checked:
            _check_bilaterals_net_to_zero(market, findings)
            _warn_of_unpriced_awards(market, findings)
        _check_awards_have_obligations(market, findings)
    if t.RESOURCES in market and (t.RESOURCES in checked or ASSETS in checked):
        check_assets(market, findings)
    if not _has_faults(market, t.TRANSMISSION_WAITS, findings):
        _check_one_wait_at_a_time(market, findings)


def _has_faults(market: TableSet, table: Table, findings: Findings) -> bool:
    return table not in market or any(fault.file == market.file(table) for fault in findings.faults)


def _can_be_referred_to(market: TableSet, table: Table) -> bool:
    """False when the table's own IDs are faulty, which would make every reference to them look wrong too."""
    is_readable = table in market or (table is ASSETS and table.name not in market.files)  # it alone may be absent
    return is_readable and not any(market[table][name].has_nulls() for name in table.key)


def check_rows(market: TableSet, table: Table, findings: Findings, names: Mapping[str, str] | None = None) -> None:
    """Each row by itself, and what it refers to. `names` words a table of which only a part is given."""
    file = market.file(table)
    for _, column, broken, cause in (rule for rule in _ROW_RULES if rule[0] is table):
        findings.add_rows(file, market[table].filter(broken), column, cause)
    dated = None
    if table not in t.TABLES_WITHOUT_PERIODS and _can_be_referred_to(market, t.PERIODS):
        dated = _rows_in_known_periods(market, table, findings)
    for column in table.names:
        target = t.REFERENCES.get(column)
        if target is None or target is table or not _can_be_referred_to(market, target):
            continue
        noun, among = target.key[-1], (names or {}).get(target.name, target.name)
        named = pl.col(column).is_in(market[target][noun].implode())
        findings.add_rows(file, market[table].filter(~named), column, f"no {noun} {{{column}!r}} is in {among}")
        if dated is not None and "period" in target.key and not _is_alike_in_every_period(market, target):
            absent = _absent_in_period(dated, column, market[target].select("period", pl.col(noun).alias(column)))
            absent = absent.filter(named, ~pl.col("may_lie_outside"))
            cause = f"{noun} {{{column}!r}} has no row in {among} for period {{period}}"
            findings.add_rows(file, absent, column, cause)
    if dated is not None and _can_be_referred_to(market, t.RESOURCES):
        check_resource_types(table, dated, market[t.RESOURCES], file, findings)


def _is_alike_in_every_period(market: TableSet, table: Table) -> bool:
    """Then whatever it lists at all, it lists for a row's own period."""
    listed, periods = market[table].select(table.key), market[t.PERIODS]["period"].unique()
    in_known_periods = listed.filter(pl.col("period").is_in(periods.implode())).n_unique()
    return in_known_periods == listed[table.key[-1]].n_unique() * len(periods)


def _absent_in_period(dated: pl.DataFrame, column: str, listed: pl.DataFrame) -> pl.DataFrame:
    periods = dated["period"].unique().to_list()
    in_every_period = listed.filter(pl.col("period").is_in(periods)).filter(pl.len().over(column) == len(periods))
    doubtful = dated.filter(~pl.col(column).is_in(in_every_period[column].implode()))  # a join of all would be slow
    return doubtful.join(listed, on=["period", column], how="anti")


def _rows_in_known_periods(market: TableSet, table: Table, findings: Findings) -> pl.DataFrame:
    """The table's rows, once for each period that they touch. A row outside the market's periods is a fault."""
    when = t.time_column(table)
    assert when is not None
    frame = market[table].with_columns(may_lie_outside=may_lie_outside(table, list(market[t.PERIODS]["period"])))
    if when.kind == PERIOD:
        dated = frame.drop_nulls("period")
    elif "last_month" in table.names:
        years = pl.int_ranges(_period_year(pl.col("first_month")), _period_year(pl.col("last_month")) + 1)
        spans = frame.filter(pl.col("first_month") <= pl.col("last_month")).with_columns(period=years)
        dated = spans.explode("period").with_columns(period=_period_label(pl.col("period")))
    else:
        moment = pl.col(when.name)
        local = moment if when.kind == DAY else moment.dt.convert_time_zone(EASTERN.key)
        month = moment if when.kind == MONTH else local.dt.to_string("%Y-%m")
        periods = frame.select(moment.unique().drop_nulls()).with_columns(period=_period_label(_period_year(month)))
        labels = periods["period"]
        if labels.n_unique() > 1:
            period = moment.replace_strict(periods[when.name], labels)
        else:
            period = pl.lit(labels.first(), pl.String)
        dated = frame.drop_nulls(when.name).with_columns(period=period)

    known = pl.col("period").is_in(market[t.PERIODS]["period"].implode())
    outside = dated.filter(~known, ~pl.col("may_lie_outside")).sort(ROW, "period").unique(ROW, keep="first")
    file, cause = market.file(table), "period {period} is not in periods"
    if "last_month" in table.names:
        starts_outside = pl.col("period") == _period_label(_period_year(pl.col("first_month")))
        findings.add_rows(file, outside.filter(~starts_outside), "last_month", cause)
        outside = outside.filter(starts_outside)
    findings.add_rows(file, outside, when.name, cause)
    return dated.filter(known)


def _period_year(month: pl.Expr) -> pl.Expr:
    return month.str.slice(0, 4).cast(pl.Int32) - (month.str.slice(5, 2).cast(pl.Int32) < JUNE).cast(pl.Int32)


def _period_label(year: pl.Expr) -> pl.Expr:
    return pl.concat_str(year, pl.lit("-"), (year + 1).cast(pl.String).str.slice(2))


def _check_zone_kinds(market: TableSet, findings: Findings) -> None:
    is_rest = pl.col("kind") == ZoneKind.REST_OF_POOL.value
    zones = market[t.ZONES].with_columns(count=is_rest.sum().over("period"))
    findings.add_rows(
        market.file(t.ZONES),
        zones.filter(pl.col("count") != 1).sort(is_rest, ROW).unique("period", keep="last"),
        "kind",
        "period {period} needs exactly one rest_of_pool zone, and has {count}",
    )


def _check_bilaterals_net_to_zero(market: TableSet, findings: Findings) -> None:
    rows_by_month: dict[Month, list[tuple[int, Decimal, Decimal]]] = defaultdict(list)
    bilaterals = market[t.OBLIGATIONS].filter(pl.col("source") == Source.BILATERAL.value)
    for row, first, last, mw, price in bilaterals.select(ROW, "first_month", "last_month", "mw", "price").iter_rows():
        for month in Month(first).through(Month(last)):
            rows_by_month[month].append((row, mw, price))
    for month, rows in sorted(rows_by_month.items()):
        net_mw = sum(mw for _, mw, _ in rows)
        net_money = sum(mw * price * 1000 for _, mw, price in rows)
        if net_mw or net_money:
            column, net = ("mw", f"{net_mw} MW") if net_mw else ("price", f"{net_money:,.3f} dollars")
            cause = f"the bilateral rows of {month} net to {net}, not to zero"
            findings.add(Fault(market.file(t.OBLIGATIONS), cause, _first_unmatched(rows), column))


def _first_unmatched(rows: list[tuple[int, Decimal, Decimal]]) -> int:
    """The first row with no equal and opposite one: the likeliest place of the mistake."""
    waiting: dict[tuple[Decimal, Decimal], list[int]] = defaultdict(list)
    for row, mw, price in rows:
        if waiting[-mw, price]:
            waiting[-mw, price].pop()
        elif mw:
            waiting[mw, price].append(row)
    return min(row for unmatched in waiting.values() for row in unmatched)


def _warn_of_unpriced_awards(market: TableSet, findings: Findings) -> None:
    rows = market[t.OBLIGATIONS].filter(pl.col("source") == Source.FCA.value, pl.col("price") <= 0)[ROW]
    if len(rows):
        findings.warnings.append(
            f"{market.file(t.OBLIGATIONS)}: no price above zero on {counted(len(rows), 'fca row')}, from row {rows[0]}"
        )


def _check_awards_have_obligations(market: TableSet, findings: Findings) -> None:
    """A mistyped price would otherwise leave the obligation unindexed, in silence."""
    cleared = market[t.OBLIGATIONS].filter(pl.col("source") == Source.FCA.value)
    unmatched = market[t.MULTI_YEAR_AWARDS].drop_nulls("price").join(cleared, on=["resource", "price"], how="anti")
    cause = "resource {resource} has no fca row at {price} in obligations"
    findings.add_rows(market.file(t.MULTI_YEAR_AWARDS), unmatched, "price", cause)


def _check_one_wait_at_a_time(market: TableSet, findings: Findings) -> None:
    waits = market[t.TRANSMISSION_WAITS].sort("first_month")
    overlapping = waits.filter(pl.col("first_month") <= pl.col("last_month").shift().over("resource"))
    findings.add_rows(
        market.file(t.TRANSMISSION_WAITS), overlapping, "first_month", "{resource} has two rows for {first_month}"
    )
