from functools import cached_property
from io import BytesIO
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from auctions.base.views import StepPage
from auctions.clearing.auction import Side
from auctions.reconfiguration import forms, orders, uploads
from auctions.reconfiguration.clearing import cleared_sides
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import Capacity, Reconfiguration
from auctions.reconfiguration.panels import capacity_panels
from auctions.reconfiguration.scheduling import TRADERS
from portal.accounts.roles import Role
from portal.web.blocks import Panel
from portal.web.downloads import attachment
from portal.web.imports import ImportPage, ReportsProgress
from portal.web.views import FormPage, RecordPage
from portal.wording import counted


class CapacityPage(RecordPage[Capacity], FormPage):
    queryset = Capacity.objects.with_details()
    template_name = "reconfiguration/capacity.html"
    form_class = forms.OrdersForm

    @cached_property
    def limits(self) -> Limits:
        return Limits(self.record.auction, [self.record])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        timing = orders.timing_check(self.record.auction, self.now)
        return super().get_context_data(timing=timing, acts=orders.acts_for(self.user, self.record), **kwargs)

    def get_initial(self) -> dict[str, Any]:
        own = self.record.orders.standing().exclude(by=None)
        return {side: list(own.filter(side=side).values("mw", "price")) for side in Side}

    def actions(self) -> list[tuple[str, str]]:
        capacity, user = self.record, self.user
        offered = {
            "plan": (
                "Send a plan",
                orders.acts_for(user, capacity) and orders.may_send_plan(capacity, self.limits, self.now),
            ),
            "decide": (
                "Decide on the plan",
                user.has_role(Role.REVIEWER) and capacity.plan_state == Capacity.Plan.SUBMITTED,
            ),
            "reject": ("Reject for reliability", user.has_role(Role.AUCTION_MANAGER) and bool(cleared_sides(capacity))),
        }
        return [
            (label, reverse(f"reconfiguration:{name}", args=[capacity.pk]))
            for name, (label, is_offered) in offered.items()
            if is_offered
        ]

    def panels(self) -> list[Panel]:
        return list(capacity_panels(self.record, self.limits, self.user))

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        if not orders.acts_for(self.user, self.record):
            raise PermissionDenied("Only the resource's lead participant can make its offers and bids.")
        auction, sent = self.record.auction, {self.record.resource.code: data["lines"]}
        count = orders.place_orders(actor=self.user, auction=auction, orders=sent, now=self.now)
        return self.done(f"{self.record} now has {counted(count, 'order')} in the auction.", auction)


class UploadPage(StepPage[Reconfiguration], ReportsProgress, ImportPage):
    queryset = Reconfiguration.objects.all()
    roles = TRADERS
    form_class = forms.UploadForm
    title, submit_label = "Upload offers and bids", "Upload"
    intro = (
        "A resource's rows take the place of all that it has in the auction. If any row is refused, nothing changes."
    )

    def panels(self) -> list[Panel]:
        link = ("Download yours (CSV)", reverse("reconfiguration:download", args=[self.record.pk]))
        return [Panel("A template to start from", "It has the headings, and what you have sent so far.", links=[link])]

    def get_form_kwargs(self) -> dict[str, Any]:
        """A preview's page sends its rows back, as sealed bids are stored nowhere until they are placed."""
        kwargs = super().get_form_kwargs()
        if previewed := self.request.POST.get("previewed"):
            kwargs["files"] = {"file": ContentFile(previewed.encode(), "the preview.csv")}
        return kwargs

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        uploaded = uploads.upload_orders(actor=self.user, auction=self.record, now=self.now, **data)
        for warning in uploaded.warnings:
            messages.warning(self.request, warning)
        if not uploaded.changes:
            said = "The auction already holds these offers and bids. Nothing is added or changed."
            return self.done(said, self.request.path if data["preview"] else self.record)
        if data["preview"]:
            return render(self.request, "reconfiguration/preview.html", {"auction": self.record, "uploaded": uploaded})
        return self.done(f"Placed {counted(uploaded.placed, 'order')}.", self.record)


class OrdersDownload(RecordPage[Reconfiguration]):
    queryset = Reconfiguration.objects.all()
    roles = TRADERS

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return attachment(BytesIO(uploads.orders_csv(self.record, self.user).encode()), "orders.csv")


class PlanPage(StepPage[Capacity]):
    queryset = Capacity.objects.with_details()
    roles = TRADERS
    form_class = forms.PlanForm
    title = submit_label = "Send a plan"
    intro = "If the ISO accepts it, no bid is entered for the decrease (III.13.4.2.1.3)."

    def get_initial(self) -> dict[str, Any]:
        return {"plan": self.record.plan}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        orders.send_plan(actor=self.user, capacity=self.record, now=self.now, **data)
        return self.done("The plan is with the ISO.", self.record)
