"""The tables of a sealed auction. Their names and columns are a public interface: see docs/market-files.md."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

import polars as pl

from auctions.clearing.auction import Auction, Interface, Offer, Side, Zone
from auctions.clearing.curves import Curve
from portal.numbers import Fraction
from portal.tables.faults import ROW, Fault, Findings
from portal.tables.reader import TableSet, read_tables
from portal.tables.schema import ID, Column, Number, Table, one_of
from portal.tables.sources import Sheet
from portal.vocabulary import ZoneKind

# Beyond these, the solver's floating point could no longer tell one kW from the next.
MOST_MW, MOST_PRICE = Decimal(10**6), Decimal(10**4)
MW, PRICE = Number(places=3, largest=MOST_MW), Number(places=3, largest=MOST_PRICE)

ZONES = Table(
    "zones",
    (
        Column("zone", ID),
        Column("kind", one_of(ZoneKind)),
        Column("held_mw", MW),
        Column("minimum_mw", MW, optional=True),
        Column("maximum_mw", MW, optional=True),
    ),
    key=("zone",),
    required=True,
)
OFFERS = Table(
    "offers",
    (
        Column("offer", ID),
        Column("zone", ID),
        Column("side", one_of(Side)),
        Column("mw", Number(places=3, nonzero=True, largest=MOST_MW)),
        Column("price", PRICE),
        Column("minimum_mw", MW, optional=True),
        *(Column(name, ID, optional=True) for name in ("interface", "after", "group", "participant")),
        Column("priority", Number(places=0, largest=Decimal(10**6)), optional=True),
    ),
    key=("offer",),
    required=True,
)
DEMAND_CURVES = Table(
    "demand_curves",
    (
        Column("zone", ID, optional=True),
        Column("mw", MW),
        Column("price", Number(places=3, signed=True, largest=MOST_PRICE)),
    ),
)
INTERFACES = Table(
    "interfaces",
    (Column("interface", ID), Column("zone", ID), Column("limit_mw", MW), Column("held_mw", MW, optional=True)),
    key=("interface",),
)


def read_auction(sheets: Iterable[Sheet]) -> tuple[Auction, list[str]]:
    """The auction and any warnings, or BadInput with its faults."""
    findings = Findings()
    tables = read_tables(sheets, (ZONES, OFFERS, DEMAND_CURVES, INTERFACES), findings)
    if ZONES in tables and OFFERS in tables:
        for table, column, rows, cause in _faulty_rows(tables):
            findings.add_rows(tables.file(table), rows, column, cause)
    findings.raise_faults()
    curves = _curves(tables, findings)
    findings.raise_faults()
    auction = Auction(
        zones=[Zone(name, curve=curves.get(name), **row) for name, row in _named_rows(tables, ZONES)],
        offers=[_offer(name, **row) for name, row in _named_rows(tables, OFFERS)],
        curve=curves.get(None),
        interfaces=[Interface(name, **row) for name, row in _named_rows(tables, INTERFACES)],
    )
    return auction, findings.warnings


def _offer(name: str, *, priority: Fraction | int = 0, group: str = "", **terms: Any) -> Offer:
    return Offer(name, priority=int(priority), groups=(group,) if group else (), **terms)


def _named_rows(tables: TableSet, table: Table) -> Iterator[tuple[str, dict[str, Any]]]:
    for row in table.rows(tables[table]):
        given = {
            key: Fraction(cell) if type(cell) is Decimal else cell for key, cell in row.items() if cell is not None
        }
        yield str(given.pop(table.key[0])), given


def _faulty_rows(tables: TableSet) -> Iterator[tuple[Table, str, pl.DataFrame, str]]:
    zones, offers, interfaces, col = tables[ZONES], tables[OFFERS], tables[INTERFACES], pl.col

    def unknown(rows: pl.DataFrame, column: str, known: pl.Series) -> pl.DataFrame:
        return rows.filter(~col(column).is_in(known.drop_nulls().to_list()))

    for table in (OFFERS, DEMAND_CURVES, INTERFACES):
        yield table, "zone", unknown(tables[table], "zone", zones["zone"]), "{zone!r} is not in the zones table"
    missing = unknown(offers, "interface", interfaces["interface"])
    yield OFFERS, "interface", missing, "{interface!r} is not in the interfaces table"
    elsewhere = offers.join(interfaces, on="interface").filter(col("zone") != col("zone_right"))
    yield OFFERS, "zone", elsewhere, "the interface {interface} is in {zone_right}, not {zone}"
    yield OFFERS, "after", unknown(offers, "after", offers["offer"]), "{after!r} is not an offer"
    yield OFFERS, "after", offers.filter(col("after") == col("offer")), "an offer cannot wait for itself"
    too_large = offers.filter(col("minimum_mw") > col("mw"))
    yield OFFERS, "minimum_mw", too_large, "{minimum_mw} is more than the {mw} MW offered"
    crossed = zones.filter(col("minimum_mw") > col("maximum_mw"))
    yield ZONES, "minimum_mw", crossed, "{minimum_mw} is more than the maximum, {maximum_mw}"
    tied = zones.join(interfaces.group_by("zone").agg(tied=col("held_mw").sum()), on="zone")
    yield ZONES, "held_mw", tied.filter(col("tied") > col("held_mw")), "it must include the {tied} MW on its interfaces"
    points = tables[DEMAND_CURVES].join(zones, on="zone")
    negative = points.filter(col("kind") == ZoneKind.IMPORT.value, col("price") < 0)
    yield DEMAND_CURVES, "price", negative, "an import-constrained zone's price cannot be negative (III.13.2.2.2)"
    positive = points.filter(col("kind") == ZoneKind.EXPORT.value, col("price") > 0)
    yield DEMAND_CURVES, "price", positive, "an export-constrained zone's price cannot be positive (III.13.2.2.3)"


def _curves(tables: TableSet, findings: Findings) -> dict[str | None, Curve]:
    by_zone = defaultdict(list)
    for row in tables[DEMAND_CURVES].sort("mw", "price", descending=[False, True]).iter_rows(named=True):
        by_zone[row["zone"]].append(row)
    rises = [pair for rows in by_zone.values() for pair in pairwise(rows) if pair[1]["price"] > pair[0]["price"]]
    for left, right in rises:
        cause = f"the price rises from {left['price']} at {left['mw']} MW, and a demand curve can only fall"
        findings.add(Fault(tables.file(DEMAND_CURVES), cause, right[ROW], "price"))
    return {
        zone: Curve(tuple((Fraction(row["mw"]), Fraction(row["price"])) for row in rows))
        for zone, rows in by_zone.items()
        if not rises
    }
