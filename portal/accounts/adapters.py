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
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.crypto import salted_hmac

from portal import clock
from portal.accounts.models import User
from portal.workflow.audit import audit


class AccountAdapter(DefaultAccountAdapter):
    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        """The demo's people have no passwords."""
        return not settings.DEMO and bool(super().is_reauthentication_required(**kwargs))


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
    """OpenID Connect proves who someone is. Only an invitation makes an account."""

    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        return False

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if sociallogin.is_existing:
            return
        proved = [address.email.lower() for address in sociallogin.email_addresses if address.verified]
        # An account that is tied to one identity stays so, even if its address is given to someone else.
        user = User.objects.filter(is_active=True, email__in=proved, socialaccount=None).first()
        if user is None:
            messages.error(request, "No account here belongs to that identity. Ask your administrator to invite you.")
            raise ImmediateHttpResponse(redirect(settings.LOGIN_URL))
        sociallogin.connect(request, user)
        audit(user, f"Tied their account to {settings.OIDC_NAME}", now=clock.now())
