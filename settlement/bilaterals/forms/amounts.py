"""The part of every bilateral's form that an edit can change."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms

from portal.dates import Month
from portal.market.models import Resource
from portal.tables.schema import LONGEST_ID
from portal.web.forms import NumberField
from portal.web.templatetags import figures
from portal.workflow.forms import version_field
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.kinds.performance import unsold_scores
from settlement.bilaterals.models import Bilateral, Kind, Side, When, show_when
from settlement.bilaterals.workflow import ATTESTATION

_LAST = ("reference", "attested")


def _cell_name(when: When) -> str:
    return f"mw_{int(when.timestamp()) if isinstance(when, datetime) else when}"


class AmountsForm(forms.Form):
    template_name = "web/forms/cells.html"

    mw = NumberField(label="Amount (MW)", decimal_places=3, min_value=Decimal("0.001"))
    price = NumberField(
        label="Price ($/kW-month)",
        decimal_places=3,
        min_value=Decimal(0),
        required=False,
        help_text="The side that sheds pays it, on its statement. Blank means $0.000.",
    )
    reference = forms.CharField(max_length=LONGEST_ID, required=False, help_text="Both sides and the ISO see it.")
    attested = forms.BooleanField(label=ATTESTATION)

    def __init__(self, *, kind: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.kind, self.cells_title = kind, ""
        self.cells: list[When] = []
        # The most that the one amount puts in each interval. None where there is no limit.
        self._fills: dict[When, Decimal | None] = {}
        if "price" not in RULES[kind].takes:
            del self.fields["price"]

    def add_cells(self, title: str, hints: Mapping[When, str]) -> None:
        """A field for each month or interval."""
        self.cells_title, self.cells, self.fields["mw"].required = title, list(hints), False
        self.fields["mw"].is_optional = False  # type: ignore[attr-defined]
        for when, hint in hints.items():
            cell = NumberField(label=show_when(when), help_text=hint, decimal_places=3, min_value=Decimal(0))
            cell.required, cell.is_optional = False, False  # type: ignore[attr-defined]
            self.fields[_cell_name(when)] = cell

    def add_months(self, months: list[Month]) -> None:
        self.fields["mw"].help_text = "The same in every month. Leave it blank to give each month below."
        self.add_cells("Or month by month (MW)", dict.fromkeys(months, ""))

    def add_intervals(self, resource: Resource, month: Month, side: Side) -> None:
        """A seller is offered only the intervals in which it has score to sell."""
        unsold, sells = unsold_scores(resource, month, Holdings.current()), side is Side.TRANSFERRING
        self._fills = {start: mw if sells else None for start, mw in unsold.items() if mw > 0 or not sells}
        most = ", or all that you have there if that is less" if sells else ""
        self.fields["mw"].help_text = f"For every interval that you leave blank below{most}."
        word = "Unsold" if sells else "Before any bought"
        hints: dict[When, str] = {s: f"{word}: {figures.mw(mw)}" for s, mw in unsold.items() if s in self._fills}
        self.add_cells("Interval by interval (MW)", hints)

    def parts(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        cells = [_cell_name(when) for when in self.cells]
        yield "", [field for field in self.visible_fields() if field.name not in (*cells, *_LAST)]
        if cells:
            yield self.cells_title, [self[name] for name in cells]
        yield "", [self[name] for name in _LAST]

    def amounts(self) -> dict[str, Any]:
        """From whichever fields are valid so far."""
        data = self.cleaned_data
        mw, schedule = data.get("mw"), {when: data.get(_cell_name(when)) for when in self.cells}
        if self.kind == Kind.PERFORMANCE:
            filled = {when: mw and min(mw, most or mw) for when, most in self._fills.items()}
            mw, schedule = (
                None,
                {when: filled.get(when) if typed is None else typed for when, typed in schedule.items()},
            )
        scheduled = {when: amount for when, amount in schedule.items() if amount}
        return {"mw": mw, "schedule": scheduled, "price": data.get("price"), "reference": data.get("reference", "")}

    def clean(self) -> dict[str, Any]:
        amounts = self.amounts()
        if self.cells and not (self.errors.keys() - set(_LAST) or amounts["mw"] or amounts["schedule"]):
            self.add_error("mw", "Give the MW to transfer.")
        blank = [when for when in self._fills if self.cleaned_data.get(_cell_name(when)) is None]
        if self._fills and self.cleaned_data.get("mw") and not blank:
            self.add_error("mw", "Every interval has its own amount below. Clear those, or leave this blank.")
        return self.cleaned_data


class EditForm(AmountsForm):
    version = version_field()

    def __init__(self, *, deal: Bilateral, side: Side, **kwargs: Any) -> None:
        super().__init__(kind=deal.kind, **kwargs)
        scheduled = deal.quantities() if deal.schedule else {}
        if deal.kind == Kind.LOAD:
            self.add_months(deal.months)
        elif deal.kind == Kind.PERFORMANCE:
            self.add_intervals(deal.resource(side), deal.first_month, side)
        self.initial.update(mw=deal.mw, price=deal.price, reference=deal.reference, version=deal.version)
        self.initial.update({_cell_name(when): mw for when, mw in scheduled.items()})
