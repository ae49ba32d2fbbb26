import django_filters
import django_tables2 as tables
from django.utils.html import format_html

from portal.dates import Month
from portal.market.lists import period_filter
from portal.web.filters import MonthFilter, SearchFilter
from portal.web.tables import Figure, Shown, StateColumn
from portal.web.templatetags import figures
from settlement.bilaterals.models import SUPPLY_KINDS, Bilateral, BilateralQuerySet, Kind, Side


class BilateralFilter(django_filters.FilterSet):
    q = SearchFilter(
        *(f"{side}{name}" for side in ("transferring", "acquiring") for name in ("__name", "__code", "_party__name")),
        "reference",
        label="Name, ID or reference",
    )
    kind = django_filters.ChoiceFilter(choices=Kind.choices, label="Kind")
    period = period_filter()
    month = MonthFilter(label="Month", method="filter_month")
    state = django_filters.ChoiceFilter(
        choices=[choice for choice in Bilateral.State.choices if choice[0] != Bilateral.State.NEW], label="State"
    )

    def filter_month(self, deals: BilateralQuerySet, name: str, month: Month) -> BilateralQuerySet:
        return deals.in_month(month)


def _over(first: str, second: str) -> str:
    return format_html('{}<div class="hint">{}</div>', first, second)


class BilateralTable(tables.Table):
    id = Shown("Bilateral {}".format, "Deal", linkify=True)
    state = StateColumn()
    term = tables.Column(order_by="first_month")
    sides = tables.Column("From and to", empty_values=(), order_by="transferring_party__name")
    amount = Figure(str, "Amount", order_by="mw")

    def render_term(self, record: Bilateral) -> str:
        return _over(record.term, record.get_kind_display())

    def render_sides(self, record: Bilateral) -> str:
        return _over(record.name_of(Side.TRANSFERRING), f"to {record.name_of(Side.ACQUIRING)}")

    def render_amount(self, record: Bilateral) -> str:
        return _over(record.amount, f"{figures.price(record.price)}/kW-mo" if record.kind in SUPPLY_KINDS else "")
