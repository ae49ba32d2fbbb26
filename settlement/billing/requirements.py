"""A load's collateral covers its next invoice, which is taken as the average of its last two."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.numbers import Fraction, to_decimal
from portal.web.templatetags import figures
from qualification.assurance.steps import Level, Step, as_steps
from settlement.billing.models import Statement
from settlement.rules.items import Item
from settlement.runs.models import Line

STATEMENTS_AVERAGED = 2


def next_invoice_steps(company: str, now: datetime) -> Iterator[Step]:
    with_load = set(Line.objects.filter(participant=company, item=Item.LOAD_CHARGE).values_list("run", flat=True))
    issued: list[Statement] = []
    levels = []
    for statement in Statement.objects.filter(participant=company).order_by("issued_at", "month") if with_load else ():
        issued = sorted([*issued, statement], key=lambda earlier: earlier.month)[-STATEMENTS_AVERAGED:]
        owed = {one.month: one.printed_total if one.kind == Statement.Kind.INVOICE else Decimal(0) for one in issued}
        average = to_decimal(Fraction(sum(owed.values())) / len(owed))
        why = "The average of " + " and ".join(f"{figures.money(due)} for {month.name}" for month, due in owed.items())
        is_load = issued[-1].run_id in with_load
        levels.append(
            Level(statement.issued_at, average if is_load else Decimal(0), why if is_load else "It has no load")
        )
    return as_steps("Next invoice for load", levels)
