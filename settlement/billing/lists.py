import django_filters
import django_tables2 as tables

from portal.web.filters import MonthFilter, SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, Shown
from portal.web.templatetags import figures
from settlement.billing.models import Statement


class StatementFilter(django_filters.FilterSet):
    q = SearchFilter("number", "participant_name", "participant__id", label="Number, company or ID")
    month = MonthFilter(label="Month")
    kind = django_filters.ChoiceFilter(choices=Statement.Kind.choices, label="Kind")


class StatementApiFilter(StatementFilter):
    participant = django_filters.CharFilter("participant_id")


class StatementTable(tables.Table):
    number = Shown(str, "Statement", linkify=True)
    month = Shown(figures.month, "Month", attrs=WIDE_ONLY)
    participant_name = tables.Column("Company")
    kind = tables.Column(attrs=WIDE_ONLY)
    due_on = Shown(figures.day, "Payment date", attrs=WIDE_ONLY)
    total = Figure(figures.money, "Net amount")
