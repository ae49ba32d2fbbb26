import django_filters
import django_tables2 as tables

from portal.market.lists import period_filter
from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from qualification.monitoring.models import Commitment, Report


class CommitmentFilter(django_filters.FilterSet):
    q = SearchFilter("proposal__name", "company__name", label="Project or sponsor")
    period = period_filter()
    state = django_filters.ChoiceFilter(choices=Commitment.State.choices, label="State")


class CommitmentTable(tables.Table):
    award = LinkColumn("Award", order_by="proposal__name")
    state = StateColumn()
    period_id = Shown(str, "Period")
    company = tables.Column("Sponsor", attrs=WIDE_ONLY)
    mw = Figure(figures.mw, "MW")


class ReportFilter(django_filters.FilterSet):
    q = SearchFilter("commitment__proposal__name", "company__name", label="Project or sponsor")
    state = django_filters.ChoiceFilter(choices=Report.State.choices, label="State")


class ReportTable(tables.Table):
    report = LinkColumn("Report")
    state = StateColumn()
    month = Shown(figures.month, "To the end of")
    due_at = Shown(figures.eastern, "Due")
    company = tables.Column("Sponsor", attrs=WIDE_ONLY)
