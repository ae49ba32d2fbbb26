import re
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Model, Q, QuerySet

from portal.market.lists import period_filter
from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from qualification.proposals.kinds import Kind
from qualification.proposals.models import Proposal
from qualification.schedules.selectors import in_zone


class ProjectSearch(SearchFilter):
    def stands_for(self, word: str, model: type[Model]) -> Q:
        code = re.fullmatch(r"(?i)NEW-([0-9]{1,15})", word)
        return Q(project=code[1]) if code else super().stands_for(word, model)


class ProposalFilter(django_filters.FilterSet):
    q = ProjectSearch("name", "company__name", "existing__code", label="Project, ID or sponsor")
    period = period_filter()
    zone = django_filters.CharFilter(method="filter_zone", label="Zone")
    kind = django_filters.ChoiceFilter(choices=Kind.choices, label="Kind")
    state = django_filters.ChoiceFilter(choices=Proposal.State.choices, label="State")

    def filter_zone(self, proposals: QuerySet[Any], name: str, zone: str) -> QuerySet[Any]:
        return proposals.filter(in_zone(zone, "load_zone", "interface"))


class ProposalTable(tables.Table):
    name = LinkColumn("Project", order_by="name")
    state = StateColumn()
    period_id = Shown(str, "Period")
    kind = tables.Column(attrs=WIDE_ONLY)
    company = tables.Column("Sponsor", attrs=WIDE_ONLY)
    summer_mw = Figure(figures.mw, "Summer MW")
