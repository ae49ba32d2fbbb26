from functools import cached_property
from typing import Any

from django.core.paginator import Page
from django.http import HttpResponse
from django.shortcuts import redirect

from auctions.base.panels import prices_grid
from auctions.base.views import CancelPage, StepPage, TermsPage
from auctions.forward import approval, forms, jobs, panels, reliability, rounds, services
from auctions.forward.models import Entrant, ForwardAuction, ReachedBid
from auctions.forward.status import Status
from portal.accounts.roles import Role
from portal.web.blocks import Panel
from portal.web.templatetags import figures
from portal.web.views import FormPage, page_of
from portal.workflow.definition import Check

REVIEW_ROWS = 50


class CreateAuction(FormPage):
    roles = (Role.AUCTION_MANAGER,)
    form_class = forms.AuctionForm
    title = submit_label = "Set up an auction"

    def get_initial(self) -> dict[str, Any]:
        return {"period": self.request.GET.get("period")}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        auction = services.create_auction(actor=self.user, now=self.now, **data)
        return self.done("Its curves and limits are copied from any earlier auction: check them.", auction)


class ChangeTerms(TermsPage):
    queryset = ForwardAuction.objects.all()

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.change_terms(actor=self.user, auction=self.record, answers=data, now=self.now)
        return self.done("The terms are saved.", self.record)


class CancelAuction(CancelPage):
    queryset = ForwardAuction.objects.all()


class AuctionStep(StepPage[ForwardAuction]):
    queryset = ForwardAuction.objects.all()


class StartAuction(AuctionStep):
    title = submit_label = "Start the auction"
    intro = "Each qualified resource enters with its de-list bids and self-supply. The terms can no longer change."

    def notes(self) -> list[str]:
        return list(services.start_notes(self.record))

    def checks(self) -> list[Check]:
        return list(services.start_checks(self.record, self.now))

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(jobs.request_start(actor=self.user, auction=self.record, now=self.now))


class OpenRound(AuctionStep):
    form_class = forms.RoundForm
    title = submit_label = "Open the round"

    def intro(self) -> str:
        return f"Its Start-of-Round Price is {figures.price(self.record.next_start_price)}. Every bidder is told."

    def notes(self) -> list[str]:
        return list(rounds.pace_notes(self.record, self.now))

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        this = rounds.open_round(actor=self.user, auction=self.record, now=self.now, **data)
        return self.done(f"{this} is announced.", self.record)


class ExtendRound(AuctionStep):
    form_class = forms.ExtensionForm
    title = submit_label = "Give more time"
    intro = "For everyone, or for a company that was making reasonable efforts to finish in time (III.13.2.3.2(g))."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "auction": self.record}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        rounds.extend_round(actor=self.user, auction=self.record, round=self.kwargs["number"], now=self.now, **data)
        return self.done("The round is extended.", self.record)


class CloseRound(AuctionStep):
    title = submit_label = "Close the round"
    intro = "Its outcome is published. If every zone concludes, the auction is cleared."

    @cached_property
    def status(self) -> Status:
        return Status(self.record, self.user, self.now)

    @cached_property
    def page(self) -> "Page[ReachedBid]":
        return page_of(self.status.round.reached_bids.all() if self.status.round else [], self.request, REVIEW_ROWS)

    def notes(self) -> list[str]:
        names, more = ", ".join(map(str, self.status.first_missing)), self.status.more_missing
        rest = f", and {more:,} more" if more else ""
        return [f"These have made no offer, and will leave the auction: {names}{rest}."] if names else []

    def checks(self) -> list[Check]:
        return rounds.closing_checks(self.status.round, self.now) if self.status.round else []

    def panels(self) -> list[Panel]:
        return [panels.review_panel(self.record, self.page, self.now)] if self.status.round else []

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        this = rounds.close_round(actor=self.user, auction=self.record, round=self.kwargs["number"], now=self.now)
        return self.done(f"The outcome of round {this.number} is published.", self.record)


class RejectBid(StepPage[Entrant]):
    queryset = Entrant.objects.with_details()
    form_class = forms.RejectionForm
    title = submit_label = "Reject for reliability"
    intro = (
        "For a local reliability need, and never only to meet a requirement. The capacity keeps its obligation, and "
        "is paid its bid (III.13.2.5.2.5). This cannot be undone."
    )

    def notes(self) -> list[str]:
        none = "It has no bid to reject now. A dynamic de-list bid can be rejected once its round has ended."
        return [] if reliability.rejectable(self.record, self.now) else [none]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "choices": reliability.rejectable(self.record, self.now)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        reliability.reject_bid(actor=self.user, entrant=self.record, now=self.now, **data)
        return self.done(f"The rejection for {self.record} is recorded.", self.record.auction)


class ApproveResults(AuctionStep):
    roles = (Role.REVIEWER,)
    title = submit_label = "Approve the results"
    intro = (
        "The obligations go into the ledger, collateral falls due, monitoring starts and the results become public. "
        "This cannot be undone."
    )

    def notes(self) -> list[str]:
        return ["Approval ends the bidders' time to prorate their MW."] if self.record.proration else []

    def checks(self) -> list[Check]:
        return list(approval.approval_checks(self.record, self.user))

    def panels(self) -> list[Panel]:
        return [Panel("Clearing prices", grids=[prices_grid(self.record)])]

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(jobs.request_approval(actor=self.user, auction=self.record, now=self.now))
