import django_filters
import django_tables2 as tables

from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from qualification.assurance.models import Account, Instrument
from qualification.assurance.models.instrument import Kind


class AccountFilter(django_filters.FilterSet):
    q = SearchFilter("company__name", "company__id", label="Company")
    state = django_filters.ChoiceFilter(choices=Account.State.choices, label="Standing")


class AccountTable(tables.Table):
    company = tables.Column("Company", linkify=lambda record: record.get_absolute_url())
    state = StateColumn("Standing")
    required = Figure(figures.money, "Required")
    posted = Figure(figures.money, "Posted")
    usage_in_words = Figure(str, "In use", order_by="usage")
    short_from = Shown(figures.day, "Short from")
    short_by = Figure(lambda amount: figures.money(amount) if amount else "", "Short by")


class InstrumentFilter(django_filters.FilterSet):
    q = SearchFilter("kind", "issuer", "wire_reference", "company__name", label="Issuer, reference or company")
    kind = django_filters.ChoiceFilter(choices=Kind.choices, label="Kind")
    state = django_filters.ChoiceFilter(choices=Instrument.State.choices, label="State")


class InstrumentTable(tables.Table):
    instrument = LinkColumn("Collateral")
    state = StateColumn()
    company = tables.Column("Company", attrs=WIDE_ONLY)
    expires_on = Shown(figures.day, "Last day")
    submitted_at = Shown(figures.eastern, "Submitted")
