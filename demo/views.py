from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import View

from auctions.forward.models import ForwardAuction
from auctions.reconfiguration.models import Reconfiguration
from demo import tour
from demo.clock import CLOCK_MOVERS, move_clock
from demo.models import Demo
from demo.personas import PERSONAS
from portal import clock
from portal.accounts.models import User
from portal.dates import EASTERN, Month, eastern_time, show_time
from portal.market.models import Window
from portal.web.blocks import Panel
from portal.web.forms import TimeField
from portal.web.views import ConfirmPage, FormPage, RecordPage


def is_demo() -> bool:
    """Both are needed, so that the setting alone never opens a real database."""
    return bool(settings.DEMO) and Demo.objects.exists()


class DemoOnly(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not is_demo():
            raise Http404
        return super().dispatch(request, *args, **kwargs)


def _sign_in(request: HttpRequest, username: str | None) -> None:
    login(request, get_object_or_404(User, username=username, is_active=True), settings.AUTHENTICATION_BACKENDS[0])


@method_decorator(login_not_required, name="dispatch")
class TourPage(DemoOnly):
    def get(self, request: HttpRequest) -> HttpResponse:
        return render(request, "demo/tour.html", {"stops": tour.STOPS})

    def post(self, request: HttpRequest) -> HttpResponse:
        number = request.POST.get("stop", "")
        stop = {str(place): stop for place, stop in enumerate(tour.STOPS, 1)}.get(number)
        if stop is None:
            request.session.pop(tour.SESSION_KEY, None)
            return redirect("home")
        _sign_in(request, stop.username)
        request.session[tour.SESSION_KEY] = int(number)
        return redirect(stop.url(clock.now()))


@method_decorator(login_not_required, name="dispatch")
class SignInAs(DemoOnly):
    def get(self, request: HttpRequest) -> HttpResponse:
        return render(request, "demo/switch.html")

    def post(self, request: HttpRequest) -> HttpResponse:
        username = request.POST.get("username")
        if username not in [persona.username for persona in PERSONAS]:
            raise Http404
        _sign_in(request, username)
        destination = request.POST.get("next", "")
        return redirect(
            destination
            if destination.startswith("/") and url_has_allowed_host_and_scheme(destination, None)
            else "home"
        )


_MILESTONES = (
    Window.Kind.RETIREMENT,
    Window.Kind.SHOW_OF_INTEREST,
    Window.Kind.EXISTING_QUALIFICATION,
    Window.Kind.NEW_QUALIFICATION,
    Window.Kind.DETERMINATION,
    Window.Kind.FCM_DEPOSIT,
    Window.Kind.AUCTION,
    Window.Kind.AUCTION_POSTING,
)


class ClockForm(forms.Form):
    to = TimeField(label="Move the clock to", help_text="Eastern time. It cannot be moved back.")


class ClockPage(DemoOnly, FormPage):
    roles = CLOCK_MOVERS
    form_class = ClockForm
    template_name = "demo/clock.html"
    title = submit_label = "Move the clock"
    intro = "Skip ahead to close a window, or to end a month so that its statements can be issued."

    def get_initial(self) -> dict[str, Any]:
        return {"to": eastern_time(Month.of(self.now).plus(1).first_day, 9)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """Each coming date of qualification and each open auction's deadline, with the minute after it."""
        dates = Window.objects.not_closed_at(self.now).filter(month="", kind__in=_MILESTONES)
        auctions = Reconfiguration.objects.filter(state=Reconfiguration.State.RUNNING, closes_at__gte=self.now)
        coming = sorted([*dates, *auctions], key=lambda date: date.closes_at)
        stops = [(date, (date.closes_at + timedelta(minutes=1)).astimezone(EASTERN)) for date in coming]
        return super().get_context_data(stops=stops, **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        move_clock(actor=self.user, to=data["to"])
        return self.done(f"It is now {show_time(data['to'])}.", "home")


def skipping_panel(auction: ForwardAuction, user: User, now: datetime) -> Panel | None:
    if auction.state != auction.State.RUNNING or not is_demo():
        return None
    text = "Automatic bidders make their offers as each round opens. Switch to Bidder or Trader to bid against them."
    may_skip = auction.open_round and now <= auction.open_round.last_deadline() and user.has_role(*CLOCK_MOVERS)
    links = [("Skip to the end of the round", reverse("demo:skip", args=[auction.pk]))] if may_skip else []
    return Panel("In the demo", text, links=links)


class SkipRound(DemoOnly, RecordPage[ForwardAuction], ConfirmPage):
    roles = CLOCK_MOVERS
    queryset = ForwardAuction.objects.all()
    title = submit_label = "Skip to the end of the round"
    intro = "This moves the demo's clock. No more offers are taken in this round."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        if (this := self.record.open_round) and self.now <= this.last_deadline():
            move_clock(actor=self.user, to=this.last_deadline() + timedelta(seconds=1))
        return redirect(self.record)
