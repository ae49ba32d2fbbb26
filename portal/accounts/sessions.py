"""How long a session lasts, and whether it has passed a second factor."""

import time
from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from portal.accounts.models import User

SECOND_FACTOR, STARTED, SEEN = "passed_second_factor", "started_at", "seen_at"
SECONDS_BETWEEN_SAVES = 60
_ON_THE_WAY_IN = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}


class SessionRules(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        """Each save gives the session another SESSION_COOKIE_AGE, up to the longest that one may last."""
        if request.user.is_authenticated:
            now, session = int(time.time()), request.session
            if now - session.setdefault(STARTED, now) > settings.LONGEST_SESSION_SECONDS:
                logout(request)
            elif now - session.get(SEEN, 0) >= SECONDS_BETWEEN_SAVES:
                session[SEEN] = now

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponseBase | None:
        user = request.user
        if not (isinstance(user, User) and user.needs_second_factor) or request.session.get(SECOND_FACTOR):
            return None
        if is_mfa_enabled(user):  # this session began before they had one
            logout(request)
            return redirect_to_login(request.get_full_path())
        if request.resolver_match and request.resolver_match.view_name in _ON_THE_WAY_IN:
            return None
        reason = "ISO staff must set up a second factor before they go on."
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": reason}, status=403)
        messages.warning(request, reason)
        return redirect("mfa_activate_totp")

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        """Or the sign-in page would appear inside whichever part of a page was being refreshed."""
        to_sign_in = response.get("Location", "").startswith(reverse(settings.LOGIN_URL))
        return HttpResponseClientRefresh() if to_sign_in and "HX-Request" in request.headers else response
