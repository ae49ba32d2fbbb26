"""The pages on which terms are typed. Each shows their outlook beside the form, and again after each keystroke."""

from copy import copy
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from portal.accounts.roles import Role
from portal.dates import Month
from portal.market.models import Period, Resource, Window
from portal.market.selectors import find_window, window_check
from portal.web.views import FormPage, RecordPage, month_or_404
from portal.workflow.questions import given
from settlement.bilaterals import services
from settlement.bilaterals.forms.amounts import EditForm
from settlement.bilaterals.forms.counterparty import suggestions
from settlement.bilaterals.forms.entry import DIRECTIONS, ENTRY_FORMS, PerformanceForm, TerminationForm
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.models import Bilateral, Kind, Side
from settlement.bilaterals.outlook import Outlook, outlook, position_grids
from settlement.bilaterals.terms import Terms
from settlement.inputs.leads import led_by
from settlement.rules.errors import CannotSettle

_UNFINISHED = "Fill in the form. Your headroom and the checks appear as you type."


class TermsPage(FormPage):
    roles = (Role.MAINTAINER,)
    template_name = "bilaterals/enter.html"
    submit_label = "Submit for confirmation"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            with Holdings().shared():
                return super().dispatch(request, *args, **kwargs)
        except CannotSettle as error:
            messages.error(request, f"That month has no scores yet. {error}")
            return redirect("bilaterals:choose")

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if getattr(request, "htmx", False):
            return render(
                request, "bilaterals/outlook.html", {"outlook": self.look_ahead(self.get_form()), "live": True}
            )
        return super().post(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return {**context, "outlook": self.look_ahead(context["form"])}

    def look_ahead(self, form: Any) -> Outlook:
        if not form.is_bound:
            return self.first_outlook()
        typed_badly = [name for name in form.errors if name in form.fields and form[name].data]
        # A refusal that the service has added to the form is not a slip in typing.
        form = self.get_form()
        if faults := [f"{form[name].label}: {form.errors[name][0]}" for name in typed_badly if name in form.errors]:
            return Outlook(" ".join(faults))
        try:
            return self.typed_outlook(form)
        except ValidationError as refusal:
            return Outlook(" ".join(refusal.messages))

    def first_outlook(self) -> Outlook:
        return Outlook(_UNFINISHED)

    def typed_outlook(self, form: Any) -> Outlook:
        raise NotImplementedError

    def outlook_of(self, deal: Bilateral, side: Side, *, is_whole: bool = True) -> Outlook:
        if is_whole and deal.has_amount:
            return outlook(deal, self.user.organisation, self.now)
        return Outlook("Give the rest of the terms to see the checks.", grids=position_grids(deal, [side]))

    def form_valid(self, form: Any) -> HttpResponse:
        self.form = form
        return super().form_valid(form)

    def enter(self, data: dict[str, Any], terms: dict[str, Any]) -> HttpResponse:
        options = {"attested": data["attested"], "request_key": data["request_key"]}
        deal = services.enter_bilateral(actor=self.user, now=self.now, **options, **terms)
        return self.done(f"{deal} is entered. {deal.counterparty} has been asked to confirm it.", deal)


class EnterBilateral(TermsPage):
    @cached_property
    def kind(self) -> Kind:
        if self.kwargs["kind"] not in ENTRY_FORMS:
            raise Http404
        return Kind(self.kwargs["kind"])

    @cached_property
    def month(self) -> Month | None:
        return month_or_404(self.kwargs["when"]) if self.kind in (Kind.MONTHLY, Kind.PERFORMANCE) else None

    @cached_property
    def period(self) -> Period:
        return get_object_or_404(Period, pk=self.month.period if self.month else self.kwargs["when"])

    def title(self) -> str:
        return f"{self.kind.label} bilateral for {self.month.name if self.month else self.period}"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if getattr(request, "htmx", False) and "other" in request.GET:
            form: Any = self.get_form()
            options = suggestions(form.resources, request.GET["other"].replace("\0", ""))
            return render(request, "bilaterals/suggestions.html", {"options": options})
        return super().get(request, *args, **kwargs)

    def get_form_class(self) -> Any:
        return ENTRY_FORMS[self.kind]

    def get_form_kwargs(self) -> dict[str, Any]:
        about = {"kind": self.kind, "period": self.period, "month": self.month}
        return {**super().get_form_kwargs(), "user": self.user, "now": self.now, **about}

    def first_outlook(self) -> Outlook:
        if self.month and self.kind == Kind.MONTHLY:
            window = find_window(Window.Kind.MONTHLY_BILATERAL, self.period.pk, self.month)
            if window is None or self.now > window.closes_at:
                return Outlook(str(window_check(window, self.now, "III.13.5.1.1.1")))
        return super().first_outlook()

    def typed_outlook(self, form: Any) -> Outlook:
        if form.errors.keys() - {"other", "mw", "attested"}:
            return self.first_outlook()
        deal = services.draft_bilateral(self.user, Terms(**form.terms()), self.now)
        return self.outlook_of(deal, form.side, is_whole=form.names_other_side)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.enter(data, self.form.terms())


class TradeScores(RecordPage[Resource], EnterBilateral):
    queryset = Resource.objects.select_related("period")
    kind = Kind.PERFORMANCE

    @cached_property
    def side(self) -> Side:
        if self.kwargs["direction"] not in DIRECTIONS or self.record not in led_by(
            self.user.organisation, given(self.month)
        ):
            raise Http404
        return DIRECTIONS[self.kwargs["direction"]]

    def title(self) -> str:
        deed = "Sell the score of" if self.side is Side.TRANSFERRING else "Buy score for"
        return f"{deed} {self.record.name} in {month_or_404(self.kwargs['when']).name}"

    def get_form_class(self) -> Any:
        return PerformanceForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "resource": self.record, "side": self.side}


class DealTermsPage(RecordPage[Bilateral], TermsPage):
    queryset = Bilateral.objects.with_details()

    @cached_property
    def side(self) -> Side:
        if side := next(filter(self.record.is_still_led, self.record.sides_of(self.user.organisation)), None):
            return side
        raise PermissionDenied(f"Only a party that still leads its side may change {self.record}.")


class EditBilateral(DealTermsPage):
    form_class = EditForm
    intro = "Any confirmation is cancelled, and the other side must confirm the new terms."

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if services.open_edit(self.user, self.record, self.now) is None:
            messages.error(request, f"{self.record} can no longer be edited.")
            return redirect(self.record)
        return super().get(request, *args, **kwargs)

    def title(self) -> str:
        return f"New terms for {self.record}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "deal": self.record, "side": self.side}

    def first_outlook(self) -> Outlook:
        return self.outlook_of(self.record, self.side)

    def typed_outlook(self, form: Any) -> Outlook:
        form.is_valid()
        return self.outlook_of(services.apply_edit(copy(self.record), **form.amounts()), self.side)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        options = {"attested": data["attested"], "version": data["version"], **self.form.amounts()}
        deal = services.edit_bilateral(actor=self.user, deal=self.record, now=self.now, **options)
        asked = f"{deal} has new terms. {deal.counterparty} has been asked to confirm them."
        return self.done(asked if deal.version > self.record.version else f"The terms of {deal} are unchanged.", deal)


class TerminateBilateral(DealTermsPage):
    form_class = TerminationForm
    intro = (
        "The remaining months go back to the side that shed them, once the other side confirms and the ISO approves."
    )

    def title(self) -> str:
        return f"End {self.record} early"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "deal": self.record, "now": self.now}

    def _terms(self, data: dict[str, Any]) -> dict[str, Any]:
        ending = {"first_month": data["first_month"], "reference": data.get("reference", "")}
        return {"kind": Kind.TERMINATION, "ends": self.record.pk, **ending}

    def typed_outlook(self, form: Any) -> Outlook:
        if "first_month" in form.errors:
            return Outlook(_UNFINISHED)
        deal = services.draft_bilateral(self.user, Terms(**self._terms(form.cleaned_data)), self.now)
        return outlook(deal, self.user.organisation, self.now)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.enter(data, self._terms(data))
