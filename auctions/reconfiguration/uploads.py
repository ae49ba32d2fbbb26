"""Offers and bids from a file."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from operator import attrgetter
from pathlib import PurePath
from typing import Any, NamedTuple

from django.core.files import File

from auctions.clearing.auction import Side
from auctions.reconfiguration.models import SIDES, Order, Reconfiguration
from auctions.reconfiguration.orders import FaultyOrders, Line, place_orders
from auctions.reconfiguration.panels import shows_results
from auctions.reconfiguration.scheduling import TRADERS
from portal.accounts.models import User
from portal.errors import Refusal
from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import ID, Column, Number, Table, one_of
from portal.tables.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, sheets_in
from portal.tables.writer import rows_csv
from portal.web.layouts import Importable, Layout, from_fields
from portal.web.templatetags import figures
from portal.workflow.uploads import saving

MOST_MEGABYTES = 2
LIMITS = f"CSV or a workbook, of up to {MOST_MEGABYTES} MB"
SUFFIXES = sorted({*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES})
ORDERS = Table(
    "orders",
    (
        Column("resource", ID),
        Column("side", one_of(Side)),
        Column("mw", Number(places=3, nonzero=True)),
        Column("price", Number(places=3)),
    ),
)
_LAYOUT = Layout(
    ORDERS,
    from_fields(ORDERS, {"resource": "capacity__resource__code"}),
    {"Name": attrgetter("capacity.resource.name")},
)
_RESULTS: dict[str, Callable[[Order], object]] = {"Cleared MW": attrgetter("cleared_mw"), "Note": attrgetter("remark")}


def exported_orders(auction: Reconfiguration, user: User) -> Importable:
    """Those that the auction's page shows this person."""
    notes = {**_LAYOUT.notes, **(_RESULTS if shows_results(auction, user) else {})}
    orders = auction.orders.all().visible_to(user).standing().select_related("capacity__resource")
    return Importable(replace(_LAYOUT, notes=notes), orders)


def orders_csv(auction: Reconfiguration, user: User) -> str:
    """The company's own, as a file that it can edit and send back."""
    own = auction.orders.standing().sent_by(user.organisation_id)
    return rows_csv(ORDERS.names, own.values_list("capacity__resource__code", "side", "mw", "price"))


class OrderFile(NamedTuple):
    name: str
    # By resource ID. A row with a faulty cell is left out.
    orders: dict[str, list[Line]]
    first_rows: dict[str, int]
    findings: Findings


def read_orders(name: str, content: bytes) -> OrderFile:
    """Raises BadInput only if nothing in it can be read."""
    findings, sheets = Findings(), [sheet for sheet in sheets_in(name, content) if sheet.read()]
    named = [sheet for sheet in sheets if sheet.name == ORDERS.name] or sheets
    if len(named) != 1:
        raise BadInput(Fault(name, f"has several sheets; name the one to read {ORDERS.name}" if named else "is empty"))
    frame = read_table(replace(named[0], name=ORDERS.name), ORDERS, findings)
    if frame.is_empty():
        raise BadInput(*findings.faults, Fault(name, "holds no offers or bids"))
    found, frame = OrderFile(named[0].file, {}, {}, findings), frame.drop_nulls("resource")
    for number, row in zip(frame[ROW], ORDERS.rows(frame), strict=True):
        code = row.pop("resource")
        found.first_rows.setdefault(code, number)
        found.orders.setdefault(code, []).extend([] if None in row.values() else [Line(**row)])
    return found


class Uploaded(NamedTuple):
    placed: int
    # A line for each resource whose orders differ from those that it had.
    changes: list[str]
    warnings: list[str]
    orders: dict[str, list[Line]]

    def as_csv(self) -> str:
        return rows_csv(ORDERS.names, [(code, *line) for code, lines in self.orders.items() for line in lines])


def _in_words(lines: Iterable[Line]) -> str:
    words = (f"{SIDES[line.side].lower()} of {figures.mw(line.mw)} MW at {figures.price(line.price)}" for line in lines)
    return ", ".join(sorted(words)) or "nothing"


def _changes(auction: Reconfiguration, before: Iterable[Order], orders: Mapping[str, list[Line]]) -> Iterator[str]:
    held = defaultdict(list)
    for order in before:
        held[order.capacity_id].append(Line(order.side, order.mw, order.price))
    for capacity in auction.capacities.filter(resource__code__in=orders).select_related("resource"):
        was, will_be = _in_words(held[capacity.pk]), _in_words(orders[capacity.resource.code])
        if was != will_be:
            yield f"{capacity}: from {was} to {will_be}."


def _place(found: OrderFile, actor: User, auction: Reconfiguration, now: datetime) -> int:
    """The rules check the sound rows even of a faulty file, so that one try shows every fault."""
    placed = 0
    try:
        placed = place_orders(actor=actor, auction=auction, orders=found.orders, now=now)
    except FaultyOrders as refusal:
        rows = found.first_rows
        found.findings.add(*(Fault(found.name, cause, rows[code], "resource") for code, cause in refusal.faults))
    found.findings.raise_faults()
    return placed


def upload_orders(
    *, actor: User, auction: Reconfiguration, file: File[Any], now: datetime, preview: bool = False
) -> Uploaded:
    actor.require_role(*TRADERS)
    name = PurePath(file.name or "")
    if name.suffix.lower() not in SUFFIXES or file.size > MOST_MEGABYTES * 2**20:
        raise Refusal({"file": f"Give {LIMITS}."})
    own = list(auction.orders.standing().sent_by(actor.organisation_id).select_related("capacity__resource"))
    try:
        found = read_orders(name.name, file.read())
        with saving(preview=preview):
            placed = _place(found, actor, auction, now)
    except BadInput as error:
        raise Refusal({"file": str(error).splitlines()}) from error
    warnings = found.findings.warnings
    if others := sorted({str(order.capacity) for order in own if order.capacity.resource.code not in found.orders}):
        warnings.append(f"The file leaves these as they were: {', '.join(others)}. Withdraw on each one's own page.")
    return Uploaded(placed, list(_changes(auction, own, found.orders)), warnings, found.orders)
