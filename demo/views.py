from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.decorators import method_decorator
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import View

from demo.clock import CLOCK_MOVERS, move_clock
from demo.models import Demo
from demo.personas import PERSONAS
from portal.accounts.models import User
from portal.dates import Month, eastern_time, show_time
from portal.web.forms import TimeField
from portal.web.views import FormPage


def is_demo() -> bool:
    """Both are needed, so that the setting alone never opens a real database."""
    return bool(settings.DEMO) and Demo.objects.exists()


class DemoOnly(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not is_demo():
            raise Http404
        return super().dispatch(request, *args, **kwargs)


@method_decorator(login_not_required, name="dispatch")
class SignInAs(DemoOnly):
    def get(self, request: HttpRequest) -> HttpResponse:
        return render(request, "demo/switch.html")

    def post(self, request: HttpRequest) -> HttpResponse:
        username = request.POST.get("username")
        if username not in [persona.username for persona in PERSONAS]:
            raise Http404
        login(request, get_object_or_404(User, username=username, is_active=True), settings.AUTHENTICATION_BACKENDS[0])
        destination = request.POST.get("next", "")
        return redirect(
            destination
            if destination.startswith("/") and url_has_allowed_host_and_scheme(destination, None)
            else "home"
        )


class ClockForm(forms.Form):
    to = TimeField(label="Move the clock to", help_text="Eastern time. It cannot be moved back.")


class ClockPage(DemoOnly, FormPage):
    roles = CLOCK_MOVERS
    form_class = ClockForm
    title = submit_label = "Move the clock"
    intro = "Skip ahead to close a window, or to end a month so that its statements can be issued."

    def get_initial(self) -> dict[str, Any]:
        return {"to": eastern_time(Month.of(self.now).plus(1).first_day, 9)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        move_clock(actor=self.user, to=data["to"])
        return self.done(f"It is now {show_time(data['to'])}.", "home")
