from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet

from portal.market.lists import period_filter
from portal.vocabulary import ResourceType, choices
from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from qualification.entries.models import Entry
from qualification.schedules.selectors import in_zone


class EntryFilter(django_filters.FilterSet):
    q = SearchFilter("name", "code", "company__name", label="Name, ID or company")
    period = period_filter()
    zone = django_filters.CharFilter(method="filter_zone", label="Zone")
    type = django_filters.ChoiceFilter(choices=choices(ResourceType), label="Type")
    state = django_filters.ChoiceFilter(choices=Entry.State.choices, label="State")

    def filter_zone(self, entries: QuerySet[Any], name: str, zone: str) -> QuerySet[Any]:
        return entries.filter(in_zone(zone, "location"))


class EntryTable(tables.Table):
    name = tables.Column("Resource", linkify=True)
    code = tables.Column("ID")
    period_id = Shown(str, "Period")
    state = StateColumn()
    company = tables.Column("Lead participant", attrs=WIDE_ONLY)
    type = tables.Column(attrs=WIDE_ONLY)
    summer_mw = Figure(figures.mw, "Summer MW")
    winter_mw = Figure(figures.mw, "Winter MW")
    fca_mw = Figure(figures.mw, "Final MW")

    def render_type(self, record: Entry) -> str:
        return f"{record.get_type_display()}{', new' if record.is_new else ''}"


class AboutEntryFilter(django_filters.FilterSet):
    q = SearchFilter("entry__name", "entry__code", "company__name", label="Resource, ID or company")
    period = period_filter()


class AboutEntryTable(tables.Table):
    record = LinkColumn("Record")
    state = StateColumn()
    period_id = Shown(str, "Period")
    company = tables.Column("Lead participant", attrs=WIDE_ONLY)
    submitted_at = Shown(figures.eastern, "Submitted")
