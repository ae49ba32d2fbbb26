"""Offers and bids from a file."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from pathlib import PurePath
from typing import Any

from django.core.files import File

from auctions.clearing.auction import Side
from auctions.reconfiguration.models import Reconfiguration
from auctions.reconfiguration.orders import Line, place_orders
from auctions.reconfiguration.scheduling import TRADERS
from portal.accounts.models import User
from portal.errors import Refusal
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import ID, Column, Number, Table, one_of
from portal.tables.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, sheets_in
from portal.tables.writer import rows_csv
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


def upload_orders(
    *, actor: User, auction: Reconfiguration, file: File[Any], now: datetime, preview: bool = False
) -> tuple[int, list[str]]:
    """Returns how many it placed, and any warnings."""
    actor.require_role(*TRADERS)
    name = PurePath(file.name or "")
    if name.suffix.lower() not in SUFFIXES or file.size > MOST_MEGABYTES * 2**20:
        raise Refusal({"file": f"Give CSV or a workbook, of up to {MOST_MEGABYTES} MB."})
    try:
        orders, warnings = read_orders(name.name, file.read())
    except BadInput as error:
        raise Refusal({"file": str(error).splitlines()}) from error
    with saving(preview=preview):
        placed = place_orders(actor=actor, auction=auction, orders=orders, now=now)
    own = auction.orders.standing().sent_by(actor.organisation_id)
    if preview and (
        replaced := sorted({str(order.capacity) for order in own.filter(capacity__resource__code__in=orders)})
    ):
        warnings.append(f"It would replace what these have now: {', '.join(replaced)}.")
    if others := sorted({str(order.capacity) for order in own.exclude(capacity__resource__code__in=orders)}):
        warnings.append(f"The file leaves these as they were: {', '.join(others)}. Withdraw on each one's own page.")
    return placed, warnings
