import django_filters
import django_tables2 as tables

from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from settlement.availability.models import Finding


class FindingFilter(django_filters.FilterSet):
    q = SearchFilter("resource", "resource_name", "company__name", label="Resource or company")
    state = django_filters.ChoiceFilter(choices=Finding.State.choices, label="State")


class FindingTable(tables.Table):
    finding = LinkColumn("Finding", order_by="resource_name")
    state = StateColumn()
    company = tables.Column(attrs=WIDE_ONLY)
    through_id = tables.Column("Tested through")
    created_at = Shown(figures.day, "Found", attrs=WIDE_ONLY)
