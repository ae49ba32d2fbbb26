import django_filters

from qualification.entries.lists import AboutEntryFilter
from qualification.offers.models import Agreement


class AgreementFilter(AboutEntryFilter):
    state = django_filters.ChoiceFilter(choices=Agreement.State.choices, label="State")
