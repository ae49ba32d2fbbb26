from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import Month
from portal.web.blocks import Panel
from portal.web.templatetags import figures
from portal.web.views import FormPage, ListPage, Page, PanelsPage, RecordPage
from portal.workflow.section_forms import SectionsForm
from qualification.assurance import forms, lists, services
from qualification.assurance.models import Account, Instrument
from qualification.assurance.models.account import CREDIT_STAFF
from qualification.assurance.models.instrument import Kind
from qualification.assurance.panels import account_panels


class RiskList(ListPage):
    roles = CREDIT_STAFF
    queryset = Account.objects.select_related("company").by_risk()
    table_class, filterset_class = lists.AccountTable, lists.AccountFilter
    title = "Credit risk"
    name_words = "Financial assurance"
    intro = "Whoever is short comes first, then whoever will be soonest, and then the rest by the share in use."
    empty = "No company has been tested yet."

    def actions(self) -> list[tuple[str, str]]:
        return [("Pay interest on cash", reverse("assurance:interest"))] if self.user.has_role(Role.CREDIT) else []


class OwnAccount(Page):
    roles = PARTICIPANT_ROLES

    def get(self, request: HttpRequest) -> HttpResponse:
        return redirect(Account.objects.get_or_create(company=self.user.organisation)[0])


class AboutAccount(RecordPage[Account]):
    queryset = Account.objects.select_related("company")


def _own_actions() -> list[tuple[str, str]]:
    start = reverse("collateral:start")
    return [("Post collateral", start), ("Ask for a return", f"{start}?kind={Kind.RETURN}")]


class AccountPage(AboutAccount, PanelsPage):
    intro = "Each requirement comes from the company's own projects, bids and statements."

    def title(self) -> str:
        return str(self.record)

    def actions(self) -> list[tuple[str, str]]:
        if self.user.has_role(Role.CREDIT):
            pages = {"Record a wire": "assurance:wire", "Change the credit profile": "assurance:profile"}
            return [(label, reverse(route, args=[self.record.pk])) for label, route in pages.items()]
        return _own_actions() if self.user.has_role(Role.MAINTAINER) else []

    def notes(self) -> list[str]:
        if (cure_by := self.record.cure_by) is None:
            return []
        if self.now > cure_by:
            return [f"The shortfall was not cured by {figures.eastern(cure_by)}. The company cannot trade until it is."]
        return [
            f"Cure the shortfall by {figures.eastern(cure_by)}. After that the company is in default, and suspended."
        ]

    def panels(self) -> list[Panel]:
        return account_panels(self.record, self.now)


class ProfilePage(AboutAccount, FormPage):
    roles = (Role.CREDIT,)
    form_class = SectionsForm
    title = "Change the credit profile"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "record": self.record, "sections": [services.PROFILE]}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.change_profile(actor=self.user, account=self.record, answers=data, now=self.now)
        return self.done("The profile is saved.", self.record)


class WirePage(AboutAccount, FormPage):
    roles = (Role.CREDIT,)
    form_class = forms.WireForm
    title = submit_label = "Record a wire"
    intro = "For cash that has arrived with no submission from the company. It counts at once."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.record_wire(actor=self.user, account=self.record, now=self.now, **data)
        return self.done("The cash is posted.", self.record)


class InterestPage(FormPage):
    roles = (Role.CREDIT,)
    form_class = forms.InterestForm
    title = submit_label = "Pay interest on cash"
    intro = "Each company earns it on each day's closing balance. A month is paid once."

    def get_initial(self) -> dict[str, Any]:
        return {"month": Month.of(self.now).plus(-1)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done(f"{services.pay_interest(actor=self.user, now=self.now, **data)}, is paid.", "assurance:list")


class InstrumentList(ListPage):
    roles = (*PARTICIPANT_ROLES, *CREDIT_STAFF)
    queryset = Instrument.objects.with_details()
    table_class, filterset_class = lists.InstrumentTable, lists.InstrumentFilter
    title = "Collateral"
    intro = "Cash, letters of credit and guaranties, and requests for their return."
    empty = "There is none yet. A maintainer posts cash, a letter of credit or a guaranty here."

    def actions(self) -> list[tuple[str, str]]:
        return _own_actions() if self.user.has_role(Role.MAINTAINER) else []


class StartInstrument(FormPage):
    roles = (Role.MAINTAINER,)
    form_class = forms.InstrumentForm
    title, submit_label = "Post collateral, or ask for a return", "Start a draft"
    intro = "A letter of credit needs a US bank rated A- or better, and a guaranty a guarantor rated BBB- or better."

    def get_initial(self) -> dict[str, Any]:
        return {"kind": self.request.GET.get("kind")}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        draft = services.start_instrument(actor=self.user, now=self.now, **data)
        return redirect("collateral:section", draft.pk, draft.sections()[0].slug)
