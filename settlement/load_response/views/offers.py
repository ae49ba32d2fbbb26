"""What a provider says about its assets' days: offers, curtailments and the pilot."""

from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.urls import reverse

from portal.accounts.roles import Role
from portal.dates import show_day
from portal.web.views import ConfirmPage, FormPage, ListPage, RecordPage
from portal.wording import counted
from settlement.load_response import curtailments, forms, lists, offers, pilot
from settlement.load_response.models import Curtailment, DayAheadOffer, PilotOffer
from settlement.load_response.rights import OPERATOR
from settlement.load_response.views.assets import ASSET_READERS


class ProviderList(ListPage):
    roles = ASSET_READERS
    filterset_class: Any = lists.AssetRowFilter
    # The label and route of the page that adds to it.
    adds: tuple[str, str]

    def get_table_kwargs(self) -> dict[str, Any]:
        return {} if self.user.has_role(Role.MAINTAINER) else {"exclude": ["action"]}

    def actions(self) -> list[tuple[str, str]]:
        return [(self.adds[0], reverse(self.adds[1]))] if self.user.has_role(Role.MAINTAINER) else []


class AboutAssetPage(FormPage):
    roles = (Role.MAINTAINER,)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user, "now": self.now}

    def get_initial(self) -> dict[str, Any]:
        return {"asset": self.request.GET.get("asset")}


class OfferList(ProviderList):
    queryset = DayAheadOffer.objects.with_prices()
    table_class = lists.OfferTable
    title, adds = "Day-ahead offers", ("Make an offer", "response:offer")
    intro = "An hour clears when the Day-Ahead Zonal Price reaches it. A deviation settles at the real-time price."
    empty = "There are no offers. A provider makes one for an enrolled asset, by noon on the day before."


class MakeOffer(AboutAssetPage):
    form_class = forms.OfferForm
    title, submit_label = "Make a day-ahead offer", "Offer"

    def intro(self) -> str:
        return f"Offer by {settings.DAY_AHEAD_CLOSES:%H:%M} ET the day before. It replaces any for the same hours."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        made = offers.make_offer(actor=self.user, now=self.now, **data)
        return self.done(f"You have offered {counted(len(made), 'hour')}.", "response:offers")


class WithdrawOffer(RecordPage[DayAheadOffer], ConfirmPage):
    roles = (Role.MAINTAINER,)
    queryset = DayAheadOffer.objects.select_related("asset")
    title = submit_label = "Withdraw the day's offers"

    def intro(self) -> str:
        return f"Every hour that {self.record.asset} offered for {show_day(self.record.day)}."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        offers.withdraw_offers(actor=self.user, offer=self.record, now=self.now)
        return self.done("They are withdrawn.", "response:offers")


class CurtailmentList(ProviderList):
    queryset = Curtailment.objects.select_related("asset")
    table_class = lists.CurtailmentTable
    title, adds = "Curtailments", ("Record a curtailment", "response:curtail")
    intro = "A curtailed day stays out of the baseline. Only the first day of a forced curtailment is paid (III.8.3)."
    empty = "There are no curtailments. Record a shutdown, so that it stays out of the baseline."


class RecordCurtailment(AboutAssetPage):
    form_class = forms.CurtailmentForm
    title = submit_label = "Record a curtailment"
    intro = (
        "A forced one is beyond your control. A scheduled one is a shutdown or maintenance, with seven days' notice, "
        "for up to 14 days in a period. Offers for these days are withdrawn, if there is still time."
    )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done(
            f"{curtailments.record_curtailment(actor=self.user, now=self.now, **data)}.", "response:curtailments"
        )


class StopCurtailment(RecordPage[Curtailment], ConfirmPage):
    roles = (Role.MAINTAINER,)
    queryset = Curtailment.objects.select_related("asset")
    title = submit_label = "Stop the curtailment"

    def intro(self) -> str:
        return f"{self.record}. This takes back its days after today, or all of it if it was recorded today."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        curtailments.stop_curtailment(actor=self.user, curtailment=self.record, now=self.now)
        return self.done("It is stopped.", "response:curtailments")


class PilotList(ProviderList):
    queryset = PilotOffer.objects.with_details()
    table_class, filterset_class = lists.RequestTable, lists.PilotFilter
    title, adds = "Reserve pilot", ("Offer an asset", "pilot:start")
    name_words = "Pilot offer"
    intro = (
        "For a season, selected 30-minute assets are paid to stand by as reserves, and pay for what they fail to give."
    )
    empty = "No asset has been offered. Enrol one under Assets, and then offer it here."

    def actions(self) -> list[tuple[str, str]]:
        return [("Hold a draw", reverse("pilot:draw"))] if self.user.has_role(OPERATOR) else super().actions()


class OfferToPilot(AboutAssetPage):
    form_class = forms.PilotOfferForm
    title, submit_label = "Offer an asset to the reserve pilot", "Submit"
    intro = "The ISO selects by a random draw. If it is selected, you can opt out until the service period begins."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done("It is submitted.", pilot.offer_to_pilot(actor=self.user, now=self.now, **data))


class DrawPage(FormPage):
    roles = (OPERATOR,)
    form_class = forms.DrawForm
    title = submit_label = "Hold a draw"
    intro = "In a random order, each offer that fits its category's goal is selected. The rest stay in the draw."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "now": self.now}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        chosen = pilot.hold_draw(actor=self.user, now=self.now, **data)
        why = "" if chosen else " None in the draw fits its goal and stays enrolled for the whole period."
        return self.done(f"The draw selected {counted(len(chosen), 'offer')}.{why}", "pilot:list")
