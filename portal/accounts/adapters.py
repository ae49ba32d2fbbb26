"""Where the portal departs from django-allauth's defaults."""

from base64 import urlsafe_b64encode
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from cryptography.fernet import Fernet, MultiFernet
from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import salted_hmac

from portal.accounts.models import User


class AccountAdapter(DefaultAccountAdapter):
    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        """The demo's people have no passwords."""
        return not settings.DEMO and bool(super().is_reauthentication_required(**kwargs))

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """By account. allauth would count afresh for its other name, and for each spelling of the host."""
        typed = str(credentials.get("email", credentials.get("username", ""))).lower()
        account = User.objects.filter(Q(username=typed) | Q(email=typed), is_active=True).first()
        return account.username if account else typed


def _cipher() -> MultiFernet:
    keys = (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    derived = (salted_hmac("second-factor", "", secret=key, algorithm="sha256").digest() for key in keys)
    return MultiFernet([Fernet(urlsafe_b64encode(key)) for key in derived])


class SecondFactorAdapter(DefaultMFAAdapter):
    """Encrypts each secret, so that a copy of the database gives nobody's codes."""

    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        return _cipher().decrypt(encrypted_text).decode()


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    """A person ties an identity to their account while signed in. No email address is taken as proof of either."""

    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        return False

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: Any) -> str:
        return reverse("accounts:account")

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if not sociallogin.is_existing and sociallogin.state.get("process") != "connect":
            messages.error(request, "No account is tied to that identity. Sign in, and tie it under Your account.")
            raise ImmediateHttpResponse(redirect(settings.LOGIN_URL))
