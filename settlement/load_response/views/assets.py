from io import BytesIO
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import Month, eastern_date
from portal.web.blocks import Panel
from portal.web.downloads import attachment
from portal.web.forms import show_refusal
from portal.web.imports import ImportPage
from portal.web.views import DetailPage, FormPage, ListPage, PanelsPage, RecordPage, month_or_404
from settlement.load_response import forms, lists, panels
from settlement.load_response.enrolling import end_enrolment, start_enrolment
from settlement.load_response.meter_data import meter_csv, start_meter_upload
from settlement.load_response.models import Asset, Enrolment
from settlement.load_response.models.assets import STAFF
from settlement.load_response.rights import OPERATOR, provides
from settlement.load_response.selectors import baseline_day
from settlement.metering.services import UPLOADERS

ASSET_READERS = (*PARTICIPANT_ROLES, *STAFF)


class AssetList(ListPage):
    roles = ASSET_READERS
    queryset = Asset.objects.select_related("participant")
    table_class, filterset_class = lists.AssetTable, lists.AssetFilter
    title = "Load response assets"
    intro = "An asset is one or more customers in one Load Zone, paid for reducing their load when the ISO asks."
    empty = "There are no assets. One appears here when the ISO approves its enrolment."

    def actions(self) -> list[tuple[str, str]]:
        enrol = [("Enrol an asset", reverse("enrolments:start"))] if self.user.has_role(Role.MAINTAINER) else []
        upload = [("Upload meter data", reverse("response:upload"))] if self.user.has_role(*UPLOADERS) else []
        others = {"Enrolments": "enrolments:list", "Curtailments": "response:curtailments", "Terms": "response:terms"}
        return [*enrol, *upload, *((label, reverse(route)) for label, route in others.items())]


class AssetPage(RecordPage[Asset], PanelsPage):
    queryset = Asset.objects.select_related("participant")

    def title(self) -> str:
        return str(self.record)

    def back(self) -> tuple[str, str]:
        return AssetList.title, reverse("response:assets")

    def actions(self) -> list[tuple[str, str]]:
        if self.record.last_day and self.record.last_day < eastern_date(self.now):
            return []
        own = (
            {"Offer day-ahead": "response:offer", "Record a curtailment": "response:curtail"}
            if provides(self.user, self.record)
            else {}
        )
        links = [(label, f"{reverse(route)}?asset={self.record.pk}") for label, route in own.items()]
        may_end = own or self.user.has_role(OPERATOR)
        return [
            *links,
            *([("End its enrolment", reverse("response:end_asset", args=[self.record.pk]))] if may_end else []),
        ]

    def panels(self) -> list[Panel]:
        return list(panels.asset_panels(self.record))


class BaselinePage(DetailPage[Asset]):
    queryset = Asset.objects.all()
    template_name = "load_response/baseline.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form, panel, month = forms.DayForm({"day": self.request.GET.get("day", eastern_date(self.now))}), None, None
        try:
            if form.is_valid():
                day = form.cleaned_data["day"]
                panel, month = panels.baseline_panel(baseline_day(self.record, day)), Month.of(day)
        except ValidationError as refusal:
            show_refusal(form, ValidationError({"day": refusal.messages}))
        return super().get_context_data(form=form, panel=panel, month=month)


class MeterDownload(RecordPage[Asset]):
    queryset = Asset.objects.all()

    def get(self, request: HttpRequest, pk: int, month: str) -> HttpResponseBase:
        return attachment(BytesIO(meter_csv(self.record, month_or_404(month))), f"meter-data-{pk}-{month}.csv")


class EndAsset(RecordPage[Asset], FormPage):
    roles = (Role.MAINTAINER, OPERATOR)
    queryset = Asset.objects.all()
    form_class = forms.LastDayForm
    title = submit_label = "End its enrolment"
    intro = "After its last day, its customers can be enrolled again, in this programme or another."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done(
            "Its last day is saved.", end_enrolment(actor=self.user, asset=self.record, now=self.now, **data)
        )


class UploadPage(ImportPage):
    roles = UPLOADERS
    form_class = forms.MeterFileForm
    title, submit_label = "Upload five-minute meter data", "Upload"
    template_route = "response:template"
    intro = (
        "Give whole days, with at least ten weekdays of history before an event. A file adds readings and corrects "
        "those that it repeats, all or nothing, and the reductions are measured again."
    )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(start_meter_upload(actor=self.user, now=self.now, **data))


class EnrolmentList(ListPage):
    roles = ASSET_READERS
    queryset = Enrolment.objects.with_details()
    table_class, filterset_class = lists.RequestTable, lists.EnrolmentFilter
    title = "Enrolments"
    empty = "There are no enrolments. A maintainer starts one under Assets."

    def actions(self) -> list[tuple[str, str]]:
        return [("Enrol an asset", reverse("enrolments:start"))] if self.user.has_role(Role.MAINTAINER) else []


class StartEnrolment(FormPage):
    roles = (Role.MAINTAINER,)
    form_class = forms.EnrolmentForm
    title, submit_label = "Enrol an asset", "Start a draft"
    intro = (
        "30-minute and 2-hour response must reduce when told to, with that much notice. Price response is voluntary. "
        "Profiled response is paid on a statistical estimate, not a meter. Any of them may also offer day-ahead."
    )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        draft = start_enrolment(actor=self.user, now=self.now, **data)
        return redirect("enrolments:section", draft.pk, draft.sections()[0].slug)
