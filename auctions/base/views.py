from collections.abc import Collection
from typing import Any, TypeVar

from django import forms
from django.db.models import Model
from django.http import HttpResponse

from auctions.base.forms import ReasonForm
from auctions.base.services import cancel_auction
from portal.accounts.roles import Role
from portal.web.views import FormPage, RecordPage
from portal.workflow.section_forms import SectionsForm

Record = TypeVar("Record", bound=Model)


class StepPage(RecordPage[Record], FormPage):
    """One step of an auction. Its template shows the view's `notes`, `checks` and `panels` above the form."""

    template_name = "auctions/step.html"
    roles: Collection[Role] = (Role.AUCTION_MANAGER,)
    form_class: type[forms.Form] = forms.Form


class TermsPage(StepPage[Any]):
    form_class = SectionsForm
    title = "Change the terms"
    intro = "Everyone can read these."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "record": self.record, "sections": self.record.sections()}


class CancelPage(StepPage[Any]):
    form_class = ReasonForm
    title = submit_label = "Cancel the auction"
    intro = "Its offers stay on record and award nothing. Those who take part are told. This cannot be undone."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        cancel_auction(actor=self.user, auction=self.record, now=self.now, **data)
        return self.done("The auction is cancelled.", self.record)
