import django_filters
import django_tables2 as tables

from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from settlement.disputes.models import Request


class RequestFilter(django_filters.FilterSet):
    q = SearchFilter("company__name", "error", label="Company or text")
    state = django_filters.ChoiceFilter(choices=Request.State.choices[1:], label="State")


class RequestTable(tables.Table):
    request = LinkColumn("Request")
    state = StateColumn()
    company = tables.Column(attrs=WIDE_ONLY)
    summary = tables.Column("About", orderable=False)
    submitted_at = Shown(figures.day, "Submitted", attrs=WIDE_ONLY)
