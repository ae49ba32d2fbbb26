import django_tables2 as tables
from django import forms

from portal.market.models import Period
from portal.web.tables import WIDE_ONLY, Figure, Shown
from portal.web.templatetags import figures
from qualification.postings.models import Posting
from qualification.postings.search import STATES, TYPES
from qualification.schedules.selectors import scheduled_periods

_ANY = [("", "Any")]


class PublishForm(forms.Form):
    period = forms.ModelChoiceField(scheduled_periods(), label="Commitment period")
    kind = forms.ChoiceField(choices=Posting.Kind.choices, label="Posting", widget=forms.RadioSelect)


class SearchForm(forms.Form):
    q = forms.CharField(label="Name or ID", required=False)
    period = forms.ModelChoiceField(Period.objects.all(), required=False, empty_label="Any")
    zone = forms.CharField(required=False)
    type = forms.ChoiceField(choices=[*_ANY, *TYPES], required=False)
    state = forms.ChoiceField(choices=[*_ANY, *STATES], required=False)


class FoundTable(tables.Table):
    name = tables.Column(linkify=lambda record: record.url)
    what = tables.Column("Record")
    id = Shown(str, "ID")
    period = Shown(str, "Period")
    zone = tables.Column(attrs=WIDE_ONLY)
    type = tables.Column(attrs=WIDE_ONLY)
    state = tables.Column()
    summer_mw = Figure(figures.mw, "Summer MW", orderable=False)
