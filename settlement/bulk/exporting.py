"""Bilaterals as rows of the spreadsheet that an upload takes."""

from collections.abc import Iterator
from operator import methodcaller
from typing import Any

from portal.web.layouts import Layout
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.models import SUPPLY_KINDS, Bilateral, Kind, Side
from settlement.bulk.spreadsheet import NUMBERED, Row


def fixed_terms(deal: Bilateral) -> dict[str, Any]:
    """Those that no edit changes, as its kind takes them."""
    terms = {
        "transferring_resource": deal.transferring and deal.transferring.code,
        "acquiring_resource": deal.acquiring and deal.acquiring.code,
        "transferring_participant": deal.transferring_party_id,
        "acquiring_participant": deal.acquiring_party_id,
        "zone": deal.zone and deal.zone.name,
        "ends": deal.ends_id,
        "month": deal.first_month,
        "period": deal.period_id,
        **{
            name: getattr(deal, name)
            for name in ("season", "first_month", "last_month", "first_day", "last_day", "covers_project")
        },
    }
    taken = RULES[deal.kind].needs | RULES[deal.kind].takes
    return {"kind": deal.kind, **{name: value for name, value in terms.items() if value and name in taken}}


def _rows_of(deal: Bilateral) -> Iterator[Row]:
    row = {"bilateral": deal.pk, "version": deal.version, **fixed_terms(deal), "reference": deal.reference}
    if deal.kind == Kind.TERMINATION:
        yield row
    elif not deal.schedule:
        yield row | {"mw": deal.mw, "price": deal.price if deal.kind in SUPPLY_KINDS else None}
    else:
        columns = ["interval_start"] if deal.kind == Kind.PERFORMANCE else ["first_month", "last_month"]
        yield from (row | dict.fromkeys(columns, when) | {"mw": mw} for when, mw in deal.quantities().items() if mw)


LAYOUT = Layout(
    NUMBERED,
    _rows_of,
    {
        "State": methodcaller("get_state_display"),
        "From": methodcaller("name_of", Side.TRANSFERRING),
        "To": methodcaller("name_of", Side.ACQUIRING),
    },
)
