from functools import partial

import django_filters
import django_tables2 as tables
from django import forms
from django.utils.html import format_html
from django_tables2.data import TableListData
from django_tables2.utils import OrderByTuple

from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, Shown, StateColumn
from portal.web.templatetags import figures
from portal.workflow.models import Job, Notice
from portal.workflow.waiting import QueueItem, read_together


class NoticeFilter(django_filters.FilterSet):
    q = SearchFilter("subject", "body")
    unread = django_filters.BooleanFilter(
        "read_at",
        "isnull",
        label="Unread",
        widget=forms.Select(choices=[("", "Any"), ("true", "Yes"), ("false", "No")]),
    )


class NoticeTable(tables.Table):
    subject = tables.Column("Notice", linkify=True)
    created_at = Shown(figures.eastern, "Sent")

    def render_subject(self, record: Notice) -> str:
        return record.subject if record.read_at else format_html('<span class="badge waiting">New</span> {}', record)


class JobFilter(django_filters.FilterSet):
    q = SearchFilter("title")
    state = django_filters.ChoiceFilter(choices=Job.State.choices, label="State")


class JobTable(tables.Table):
    title = tables.Column("Job", linkify=True)
    state = StateColumn()
    started_by = tables.Column(default="The schedule")
    created_at = Shown(figures.eastern, "Started")


class AuditFilter(django_filters.FilterSet):
    q = SearchFilter("action", "record_name", "by__name", "by__organisation__name")


class AuditTable(tables.Table):
    at = Shown(figures.eastern, "When", orderable=True, order_by=("at", "id"))
    by = tables.Column("Who", default="The portal")
    organisation = tables.Column(accessor="by__organisation")
    record_name = tables.Column("Record", linkify=lambda record: record.record_url or None)
    action = tables.Column("What")
    reason = tables.Column()

    class Meta:
        orderable = False  # a trail is read in order of time, and filtered for the rest


class QueueForm(forms.Form):
    assigned = forms.ChoiceField(
        choices=[("", "Anyone"), ("me", "Me"), ("nobody", "Nobody")], required=False, label="Assigned to"
    )


class QueueRows(TableListData):
    """Each column that sorts is an attribute of `QueueItem`, and far sooner read as one."""

    def order_by(self, aliases: OrderByTuple) -> None:
        for alias in reversed(aliases):
            self.data.sort(key=partial(_empty_last, alias.bare), reverse=alias.is_descending)

    def __getitem__(self, place: slice) -> list[QueueItem]:
        return read_together(self.data[place])


def _empty_last(attribute: str, item: QueueItem) -> tuple[bool, object]:
    value = getattr(item, attribute)
    return value is None, value


class QueueTable(tables.Table):
    item = tables.Column("Record", accessor="record", linkify=True, orderable=False)
    summary = tables.Column("About", accessor="record__summary", attrs=WIDE_ONLY, orderable=False)
    action = tables.Column("Waiting for")
    role = Shown(lambda role: role.label, "Role")
    assignee = tables.Column("Assigned to", default="Nobody")
    days_waiting = Figure(figures.number, "Days waiting")
    due = Shown(figures.eastern, "Due")

    def render_due(self, record: QueueItem) -> str:
        due = figures.eastern(record.due) if record.due else ""
        return format_html("{}<div>{}</div>", due, figures.badge("Overdue", "bad")) if record.is_overdue else due
