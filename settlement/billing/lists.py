import django_filters
import django_tables2 as tables

from portal.web.filters import MonthFilter, SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, Shown
from portal.web.templatetags import figures
from settlement.billing.models import Adjustment, Statement


class StatementFilter(django_filters.FilterSet):
    q = SearchFilter("number", "participant_name", "participant__id", label="Number, company or ID")
    month = MonthFilter(label="Month")
    kind = django_filters.ChoiceFilter(choices=Statement.Kind.choices, label="Kind")


class StatementApiFilter(StatementFilter):
    participant = django_filters.CharFilter("participant_id")


class StatementTable(tables.Table):
    number = Shown(str, "Statement", linkify=True)
    month = Shown(figures.month, "Month")
    participant_name = tables.Column("Company")
    kind = tables.Column(attrs=WIDE_ONLY)
    due_on = Shown(figures.day, "Payment date")
    total = Figure(figures.money, "Net amount")
    balance = Figure(figures.money, "Unpaid", orderable=False)


class AdjustmentFilter(django_filters.FilterSet):
    q = SearchFilter("description", "participant__name", label="Description or company")
    month = MonthFilter(label="Month")
    kind = django_filters.ChoiceFilter(choices=Adjustment.Kind.choices, label="Kind")
    waiting = django_filters.TypedChoiceFilter(
        "carried",
        "isnull",
        choices=[("", "Any"), ("true", "Yes"), ("false", "No")],
        coerce="true".__eq__,
        label="Waiting for a statement",
    )


class AdjustmentTable(tables.Table):
    description = tables.Column(linkify=True)
    participant = tables.Column("Company", attrs=WIDE_ONLY)
    kind = tables.Column(attrs=WIDE_ONLY)
    statement = tables.Column(linkify=True, default="Waiting", orderable=False)
    amount = Figure(figures.money, "Amount")


class PaymentFilter(django_filters.FilterSet):
    statement = django_filters.CharFilter("statement__number", help_text="Its number.")
