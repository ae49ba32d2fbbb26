import django_filters
import django_tables2 as tables

from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from settlement.measurement.models import Measurement


class MeasurementFilter(django_filters.FilterSet):
    q = SearchFilter("resource__name", "resource__code", "company__name", "month", label="Resource, company or month")
    state = django_filters.ChoiceFilter(choices=Measurement.State.choices, label="State")


class MeasurementTable(tables.Table):
    report = LinkColumn("Report")
    month = Shown(figures.month, "Month")
    resource = tables.Column("Resource", accessor="resource__name")
    state = StateColumn()
    basis_in_words = Shown(str.capitalize, "Basis", order_by="basis", attrs=WIDE_ONLY)
    company = tables.Column(attrs=WIDE_ONLY)
    accepted_mw = Figure(figures.mw, "Accepted (MW)")
