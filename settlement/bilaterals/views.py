from functools import cached_property
from typing import Any

from django.http import Http404, HttpResponse
from django.urls import reverse
from django.views.generic import TemplateView

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import Month
from portal.market.models import Window
from portal.market.selectors import find_window, window_check
from portal.web.views import FormPage, ListPage, Page
from settlement.bilaterals import lists, services
from settlement.bilaterals.forms import BilateralForm
from settlement.bilaterals.models import BILATERAL_READERS, Bilateral
from settlement.bilaterals.selectors import open_windows


class BilateralList(ListPage):
    roles = (*PARTICIPANT_ROLES, *BILATERAL_READERS)
    queryset = Bilateral.objects.with_details()
    table_class, filterset_class = lists.BilateralTable, lists.BilateralFilter
    title = "Bilaterals"
    intro = "A bilateral moves a Capacity Supply Obligation from one resource to another for a month."
    empty = "There are no bilaterals yet. A company's maintainer enters one while the month's window is open."

    def actions(self) -> list[tuple[str, str]]:
        return [("Enter a bilateral", reverse("bilaterals:months"))] if self.user.has_role(Role.MAINTAINER) else []


class ChooseMonth(Page, TemplateView):
    roles = (Role.MAINTAINER,)
    template_name = "bilaterals/months.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(windows=open_windows(self.now))


class EnterBilateral(FormPage):
    roles = (Role.MAINTAINER,)
    template_name = "bilaterals/enter.html"
    form_class = BilateralForm
    submit_label = "Submit for confirmation"

    @cached_property
    def month(self) -> Month:
        try:
            return Month(self.kwargs["month"])
        except ValueError as error:
            raise Http404 from error

    def title(self) -> str:
        return f"Enter a bilateral for {self.month.name}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user, "month": self.month}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        window = find_window(Window.Kind.MONTHLY_BILATERAL, self.month.period, self.month)
        return super().get_context_data(window=window_check(window, self.now, "III.13.5.1.1.1"), **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        deal = services.enter_bilateral(actor=self.user, month=self.month, now=self.now, **data)
        return self.done(f"{deal} is submitted. {deal.counterparty} has been asked to confirm it.", deal)
