import django_filters
import django_tables2 as tables

from portal.market.lists import period_filter
from portal.web.filters import SearchFilter
from portal.web.tables import Figure, Shown, StateColumn
from portal.web.templatetags import figures
from qualification.proposals.models import Proposal


class ProposalFilter(django_filters.FilterSet):
    q = SearchFilter("name", "sponsor__name", label="Project or sponsor")
    period = period_filter()
    state = django_filters.ChoiceFilter(choices=Proposal.State.choices, label="State")


class ProposalTable(tables.Table):
    name = tables.Column("Project", linkify=True)
    state = StateColumn()
    sponsor = tables.Column()
    period_id = Shown(str, "Period")
    technology = tables.Column()
    capacity_mw = Figure(figures.mw, "MW")
    submitted_at = Shown(figures.eastern, "Submitted")
