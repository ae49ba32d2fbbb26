import django_filters
import django_tables2 as tables

from portal.web.filters import MonthFilter, SearchFilter
from portal.web.tables import Figure, Shown, StateColumn
from portal.web.templatetags import figures
from settlement.bilaterals.models import Bilateral


class BilateralFilter(django_filters.FilterSet):
    q = SearchFilter(
        "transferring__name",
        "transferring__code",
        "acquiring__name",
        "acquiring__code",
        "submitter__name",
        "counterparty__name",
        label="Resource or company",
    )
    month = MonthFilter(label="Month")
    state = django_filters.ChoiceFilter(
        choices=[choice for choice in Bilateral.State.choices if choice[0] != Bilateral.State.NEW], label="State"
    )


class BilateralTable(tables.Table):
    id = Shown("Bilateral {}".format, "Deal", linkify=True)
    state = StateColumn()
    month = Shown(figures.month, "Month")
    transferring = tables.Column("Sheds", accessor="transferring__name")
    acquiring = tables.Column("Takes on", accessor="acquiring__name")
    mw = Figure(figures.mw, "MW")
    price = Figure(figures.price, "$/kW-mo")
    confirmed_at = Shown(figures.day, "Confirmed")
