import django_filters
import django_tables2 as tables

from portal.web.filters import SearchFilter


class OrganisationFilter(django_filters.FilterSet):
    q = SearchFilter("name", "id", label="Name or ID")


class OrganisationTable(tables.Table):
    name = tables.Column(linkify=True)
    id = tables.Column("Participant ID")
