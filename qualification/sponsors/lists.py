import django_filters
import django_tables2 as tables

from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Shown, StateColumn
from portal.web.templatetags import figures
from qualification.sponsors.models import Registration


class RegistrationFilter(django_filters.FilterSet):
    q = SearchFilter("name", "contact_name", "email")
    state = django_filters.ChoiceFilter(choices=Registration.State.choices, label="State")


class RegistrationTable(tables.Table):
    name = tables.Column("Company", linkify=True)
    state = StateColumn()
    contact_name = tables.Column("Contact", attrs=WIDE_ONLY)
    created_at = Shown(figures.eastern, "Registered")
