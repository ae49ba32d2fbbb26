"""The pages that help a person to find a record, or a meaning."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.utils.decorators import method_decorator
from django.views.generic import TemplateView

from portal.web.glossary import TERMS
from portal.web.search import find
from portal.web.views import Page


class FindForm(forms.Form):
    q = forms.CharField(label="Name, ID or number", required=False, max_length=300)


class PlaceForm(forms.Form):
    """Apart from the words, so that a new search starts from the top."""

    start = forms.IntegerField(min_value=0)


class FindPage(Page, TemplateView):
    template_name = "web/found.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form, place = FindForm(self.request.GET), PlaceForm(self.request.GET)
        start = place.cleaned_data["start"] if place.is_valid() else 0
        found = find(self.user, form.cleaned_data["q"] if form.is_valid() else "", start)
        return {"form": form, "start": start, "found": found}


@method_decorator(login_not_required, name="dispatch")
class GlossaryPage(TemplateView):
    template_name = "web/glossary.html"
    extra_context = {"terms": TERMS, "is_glossary": True}
