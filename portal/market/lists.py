from datetime import datetime
from functools import cached_property

import django_filters
import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html

from portal import clock
from portal.market.models import Outage, Period, Window, WindowQuerySet
from portal.market.timetable import rule_for
from portal.vocabulary import ResourceType, Source, choices
from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, Shown
from portal.web.templatetags import figures

_ACTION = {"orderable": False, "exclude_from_export": True}


def period_filter(field: str = "period") -> django_filters.Filter:
    return django_filters.ModelChoiceFilter(field, queryset=Period.objects.all(), label="Period")


class ResourceFilter(django_filters.FilterSet):
    q = SearchFilter("name", "code", "participant__name", "zone__name", label="Name, ID, company or zone")
    period = period_filter()
    type = django_filters.ChoiceFilter(choices=choices(ResourceType), label="Type")


class ResourceTable(tables.Table):
    name = tables.Column("Resource", linkify=True)
    code = tables.Column("ID")
    period_id = Shown(str, "Period")
    participant = tables.Column("Lead participant")
    zone = tables.Column(order_by="zone__name")
    type = tables.Column()
    summer_mw = Figure(figures.mw, "Summer MW")
    winter_mw = Figure(figures.mw, "Winter MW")


class ObligationFilter(django_filters.FilterSet):
    resource = django_filters.CharFilter("resource__code")
    period = period_filter("resource__period")
    source = django_filters.ChoiceFilter(choices=choices(Source))


class OutageFilter(django_filters.FilterSet):
    q = SearchFilter("resource__name", "resource__code", label="Resource")
    period = period_filter("resource__period")


class OutageTable(tables.Table):
    resource = tables.Column(linkify=True, order_by="resource__name")
    first_day = Shown(figures.day, "First day")
    last_day = Shown(figures.day, "Last day")
    cancel = tables.Column("Cancel", empty_values=(), **_ACTION)

    def render_cancel(self, record: Outage) -> str:
        url = reverse("market:cancel_outage", args=[record.pk])
        return format_html('<a href="{}">Cancel<span class="unseen"> {}</span></a>', url, record)


class WindowFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(choices=Window.Kind.choices, label="Kind")
    period = period_filter()
    when = django_filters.ChoiceFilter(
        choices=[("open", "Open now"), ("ahead", "Open or still to come"), ("closed", "Closed")],
        method="filter_when",
        label="When",
    )

    def filter_when(self, windows: WindowQuerySet, name: str, when: str) -> WindowQuerySet:
        now = clock.now()
        if when == "closed":
            return windows.filter(closes_at__lt=now)
        return windows.open_at(now) if when == "open" else windows.not_closed_at(now)


class WindowTable(tables.Table):
    window = tables.Column(empty_values=(), order_by=("kind", "period_id", "month"))
    state = tables.Column(empty_values=(), orderable=False)
    opens_at = Shown(figures.eastern, "Opens", attrs=WIDE_ONLY)
    closes_at = Shown(figures.eastern, "Closes or due")
    change = tables.Column("Change", empty_values=(), **_ACTION)

    @cached_property
    def now(self) -> datetime:
        return clock.now()

    def render_window(self, record: Window) -> str:
        rule = rule_for(record.kind)
        return format_html('{}<div class="hint">{}</div>', record, rule.meaning) if rule else str(record)

    def render_state(self, record: Window) -> str:
        if self.now > record.closes_at:
            return figures.badge("Closed" if record.opens_at else "Passed", "plain")
        is_open = record.opens_at and record.is_open(self.now)
        return figures.badge("Open", "good") if is_open else figures.badge("To come", "waiting")

    def render_change(self, record: Window) -> str:
        url = reverse("market:move_window", args=[record.pk])
        return format_html('<a href="{}">Change dates<span class="unseen"> of {}</span></a>', url, record)
