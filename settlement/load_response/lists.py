from collections.abc import Callable
from typing import Any

import django_filters
import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html

from portal.vocabulary import LoadZone, Programme, choices
from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures
from settlement.load_response.models import Enrolment, PilotOffer
from settlement.load_response.models.requests import REAL_TIME_PROGRAMMES


class ActionColumn(tables.Column):
    """A link to a page about the row, where the row allows it."""

    def __init__(self, label: str, route: str, applies: Callable[[Any], bool] = lambda record: True) -> None:
        super().__init__(label, accessor="pk", orderable=False, exclude_from_export=True)
        self.route, self.applies = route, applies

    def render(self, record: Any) -> str:
        link = '<a href="{}">{}<span class="unseen"> {}</span></a>'
        return (
            format_html(link, reverse(self.route, args=[record.pk]), self.verbose_name, record)
            if self.applies(record)
            else ""
        )


class ProgrammeFilter(django_filters.FilterSet):
    programme = django_filters.ChoiceFilter(choices=choices(Programme), label="Programme")
    load_zone = django_filters.ChoiceFilter(choices=choices(LoadZone), label="Load Zone")


class AssetFilter(ProgrammeFilter):
    programme = django_filters.ChoiceFilter(choices=REAL_TIME_PROGRAMMES, label="Programme")
    q = SearchFilter("name", "code", "participant__name", label="Asset or provider")


class AssetTable(tables.Table):
    asset = LinkColumn("Asset", order_by="name")
    programme = tables.Column()
    mw = Figure(figures.mw, "Enrolled (MW)")
    load_zone = tables.Column("Load Zone", attrs=WIDE_ONLY)
    participant = tables.Column("Provider", attrs=WIDE_ONLY)
    first_day = Shown(figures.day, "First day", attrs=WIDE_ONLY)
    last_day = Shown(figures.day, "Last day", attrs=WIDE_ONLY)


class EnrolmentFilter(django_filters.FilterSet):
    q = SearchFilter("name", "company__name", label="Asset or provider")
    state = django_filters.ChoiceFilter(choices=Enrolment.State.choices, label="State")


class PilotFilter(django_filters.FilterSet):
    q = SearchFilter("asset__name", "company__name", "season", label="Asset, provider or first month")
    state = django_filters.ChoiceFilter(choices=PilotOffer.State.choices[1:], label="State")


class RequestTable(tables.Table):
    request = LinkColumn("Request")
    state = StateColumn()
    summary = tables.Column("About", orderable=False)
    submitted_at = Shown(figures.day, "Submitted", attrs=WIDE_ONLY)


class EventTable(tables.Table):
    event = LinkColumn("Event", order_by="start")
    scope = tables.Column("Called", orderable=False)
    end = Shown(figures.eastern, "Until")


class AssetRowFilter(django_filters.FilterSet):
    q = SearchFilter("asset__name", "asset__code", label="Asset")


class AssetRowApiFilter(AssetRowFilter):
    asset = django_filters.NumberFilter("asset__pk", decimal_places=0, max_digits=18)


class OfferTable(tables.Table):
    asset = tables.Column(linkify=True, order_by="asset__name")
    hour_start = Shown(figures.eastern, "Hour from")
    mw = Figure(figures.mw, "Offered (MW)")
    price = Figure(figures.money, "Price ($/MWh)")
    day_ahead = Figure(figures.money, "Day-ahead price ($/MWh)", orderable=False)
    outcome = tables.Column(orderable=False)
    action = ActionColumn("Withdraw", "response:withdraw_offer", lambda offer: offer.day_ahead is None)


class CurtailmentTable(tables.Table):
    asset = tables.Column(linkify=True, order_by="asset__name")
    kind = tables.Column()
    first_day = Shown(figures.day, "First day")
    last_day = Shown(figures.day, "Last day")
    action = ActionColumn("Stop", "response:stop_curtailment")
