from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from auctions.base.services import State
from auctions.base.views import StepPage
from auctions.forward import bidding, forms
from auctions.forward.models import Entrant
from auctions.forward.panels import entrant_panels
from auctions.forward.reliability import rejectable
from auctions.forward.selectors import Standing, standing_of
from auctions.forward.status import Status
from auctions.forward.views.reading import AuctionPage
from portal.accounts.roles import Role
from portal.web.blocks import Panel
from portal.web.views import FormPage, RecordPage


class EntrantPage(RecordPage[Entrant], FormPage):
    queryset = Entrant.objects.with_details()
    template_name = "forward/entrant.html"
    form_class = forms.OfferForm

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.record)

    @cached_property
    def status(self) -> Status:
        return Status(self.record.auction, self.user, self.now)

    def obstacle(self) -> str:
        is_bidder = bidding.bids_for(self.user, self.record)
        return bidding.why_no_offer(self.standing, self.now) or ("" if is_bidder else "Only its bidders make offers.")

    def get_initial(self) -> dict[str, Any]:
        return {"round": self.standing.round.number} if self.standing.round else {}

    def actions(self) -> list[tuple[str, str]]:
        may_reject = self.user.has_role(Role.AUCTION_MANAGER) and bool(rejectable(self.record, self.now))
        may_prorate = bidding.bids_for(self.user, self.record) and bidding.may_elect_proration(self.record)
        return [
            *[("Reject for reliability", reverse("forward:reject", args=[self.record.pk]))] * may_reject,
            *[("Choose how to prorate", reverse("forward:prorate", args=[self.record.pk]))] * may_prorate,
        ]

    def panels(self) -> list[Panel]:
        return list(entrant_panels(self.standing, self.user))

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        offer = bidding.submit_offer(actor=self.user, entrant=self.record, now=self.now, **data)
        return self.done(f"Your offer for {self.record} is in, with the receipt {offer.receipt}.", self.record.auction)


class ElectProration(StepPage[Entrant]):
    queryset = Entrant.objects.with_details()
    roles = (Role.BIDDER,)
    form_class = forms.ProrationForm
    title = "Choose how to prorate"
    intro = "The payment is the same either way (III.13.2.7.3(b)). You can change this until the results are approved."

    def get_initial(self) -> dict[str, Any]:
        return {"prorates_mw": self.record.prorates_mw}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        bidding.elect_proration(actor=self.user, entrant=self.record, now=self.now, **data)
        return self.done("Your choice is saved.", self.record)


class MessagesPage(AuctionPage, FormPage):
    template_name = "forward/messages.html"
    form_class = forms.MessageForm
    title = "Messages"
    submit_label = "Send"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "auction": self.record, "is_staff": self.user.organisation.is_iso}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        is_open = self.record.state in (State.RUNNING, State.CLEARED)
        return super().get_context_data(
            sent=self.record.messages.all().visible_to(self.user).select_related("company", "by__organisation"),
            may_write=is_open and bidding.may_write(self.user, self.record),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        bidding.send_message(actor=self.user, auction=self.record, now=self.now, **data)
        return self.done("Your message is sent.", self.url("messages"))
