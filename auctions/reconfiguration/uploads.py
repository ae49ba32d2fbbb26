"""Offers and bids from a file."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from operator import attrgetter
from pathlib import PurePath
from typing import Any, NamedTuple

from django.core.files import File

from auctions.clearing.auction import Side
from auctions.reconfiguration.models import SIDES, Order, Reconfiguration
from auctions.reconfiguration.orders import Line, place_orders
from auctions.reconfiguration.panels import shows_results
from auctions.reconfiguration.scheduling import TRADERS
from portal.accounts.models import User
from portal.errors import Refusal
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import ID, Column, Number, Table, one_of
from portal.tables.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, sheets_in
from portal.tables.writer import rows_csv
from portal.web.layouts import Importable, Layout, from_fields
from portal.web.templatetags import figures
from portal.workflow.uploads import saving

MOST_MEGABYTES = 2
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


def read_orders(name: str, content: bytes) -> tuple[dict[str, list[Line]], list[str]]:
    """By resource ID, with any warnings."""
    findings, sheets = Findings(), [sheet for sheet in sheets_in(name, content) if sheet.read()]
    named = [sheet for sheet in sheets if sheet.name == ORDERS.name] or sheets
    if len(named) != 1:
        raise BadInput(Fault(name, f"has several sheets; name the one to read {ORDERS.name}" if named else "is empty"))
    frame = read_table(replace(named[0], name=ORDERS.name), ORDERS, findings)
    if frame.is_empty():
        findings.add(Fault(name, "holds no offers or bids"))
    findings.raise_faults()
    orders = defaultdict(list)
    for row in ORDERS.rows(frame):
        orders[row.pop("resource")].append(Line(**row))
    return orders, findings.warnings


class Uploaded(NamedTuple):
    placed: int
    # A line for each resource whose orders differ from those that it had.
    changes: list[str]
    warnings: list[str]


def _in_words(lines: Iterable[Line]) -> str:
    words = (f"{SIDES[line.side].lower()} of {figures.mw(line.mw)} MW at {figures.price(line.price)}" for line in lines)
    return ", ".join(sorted(words)) or "nothing"


def _changes(own: Iterable[Order], orders: Mapping[str, list[Line]]) -> list[str]:
    held = defaultdict(list)
    for order in own:
        held[order.capacity.resource.code].append(Line(order.side, order.mw, order.price))
    both = ((code, _in_words(held[code]), _in_words(lines)) for code, lines in orders.items())
    return [f"Resource {code}: from {before} to {after}." for code, before, after in both if before != after]


def upload_orders(
    *, actor: User, auction: Reconfiguration, file: File[Any], now: datetime, preview: bool = False
) -> Uploaded:
    actor.require_role(*TRADERS)
    name = PurePath(file.name or "")
    if name.suffix.lower() not in SUFFIXES or file.size > MOST_MEGABYTES * 2**20:
        raise Refusal({"file": f"Give CSV or a workbook, of up to {MOST_MEGABYTES} MB."})
    try:
        orders, warnings = read_orders(name.name, file.read())
    except BadInput as error:
        raise Refusal({"file": str(error).splitlines()}) from error
    own = auction.orders.standing().sent_by(actor.organisation_id).select_related("capacity__resource")
    changes = _changes(own, orders)
    with saving(preview=preview):
        placed = place_orders(actor=actor, auction=auction, orders=orders, now=now)
    if others := sorted({str(order.capacity) for order in own.exclude(capacity__resource__code__in=orders)}):
        warnings.append(f"The file leaves these as they were: {', '.join(others)}. Withdraw on each one's own page.")
    return Uploaded(placed, changes, warnings)
