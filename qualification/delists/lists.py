import django_filters

from qualification.delists.kinds import Kind
from qualification.delists.models import Bid
from qualification.entries.lists import AboutEntryFilter


class BidFilter(AboutEntryFilter):
    kind = django_filters.ChoiceFilter(choices=Kind.choices, label="Kind")
    state = django_filters.ChoiceFilter(choices=Bid.State.choices, label="State")
