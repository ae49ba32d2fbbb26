"""Alder is paid $200,000 a month and Birch $100,000, so Charlie Electric owes $300,000."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from portal import clock
from portal.dates import eastern_date, eastern_time
from portal.tables.sources import Sheet
from settlement.billing.payments import record_payment
from settlement.metering.services import load_table
from tests.markets import HEADINGS


def at(month, day, year=2023):
    return eastern_time(date(year, month, day), 10)


def issue(world, month):
    """On the 10th of the next month."""
    return world.issue(world.run(month), now=month.end + timedelta(days=9, hours=10), acknowledge_warnings=True)


def pay(world, statement, amount=None, on=None):
    on = on or statement.issued_at
    amount = statement.balance if amount is None else Decimal(amount)
    return record_payment(actor=world.credit, statement=statement, amount=amount, day=eastern_date(on), now=on)


def upload(actor, table, *rows, now=None):
    content = "\n".join([HEADINGS[table], *rows]).encode()
    return load_table(actor=actor, table=table, sheets=[Sheet("x", "x.csv", lambda: content)], now=now or clock.now())


def file_of(text, name="figures.csv"):
    return SimpleUploadedFile(name, text.encode())


def adjustments(statement):
    return [(each.kind, each.amount) for each in statement.adjustments]
