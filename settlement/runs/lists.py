import django_filters
import django_tables2 as tables

from portal.web.filters import MonthFilter, SearchFilter
from portal.web.tables import Figure, Shown, StateColumn
from portal.web.templatetags import figures
from settlement.runs.models import ITEM_CHOICES, Run


class RunFilter(django_filters.FilterSet):
    month = MonthFilter(label="Month")


class RunTable(tables.Table):
    month = tables.Column("Run", linkify=True, order_by=("month", "number"))
    state = StateColumn(orderable=False)
    warnings = Figure(lambda warnings: str(len(warnings)), "Warnings", orderable=False)
    started_by = tables.Column("Prepared by", accessor="prepared_by")
    started = Shown(figures.eastern, "Started", accessor="job__created_at")
    issued_at = Shown(figures.eastern, "Issued")

    def render_month(self, record: Run) -> str:
        return str(record)


class LineFilter(django_filters.FilterSet):
    q = SearchFilter("participant__name", "resource_name", "resource", "zone", label="Company, resource or zone")
    participant = django_filters.CharFilter("participant_id", label="Participant ID")
    item = django_filters.ChoiceFilter(choices=ITEM_CHOICES, label="Item")


class LineTable(tables.Table):
    participant = tables.Column()
    resource_name = tables.Column("Resource", default="Load")
    zone = tables.Column()
    item = tables.Column(linkify=True)
    amount = Figure(figures.money, "Amount")
