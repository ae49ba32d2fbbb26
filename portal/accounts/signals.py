"""Notes in the session and the audit trail what allauth's pages have done."""

from typing import Any

from allauth.account.signals import password_changed, password_reset, password_set
from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_added, authenticator_removed, authenticator_used
from allauth.socialaccount.signals import social_account_added
from django.conf import settings
from django.dispatch import receiver
from django.http import HttpRequest
from django.urls import reverse

from portal import clock
from portal.accounts.models import User
from portal.accounts.sessions import SECOND_FACTOR
from portal.workflow.audit import audit
from portal.workflow.notices import notify


def _record(user: User, action: str, subject: str) -> None:
    now, body = clock.now(), f"{subject}. If that was not you, tell your administrator at once."
    audit(user, action, now=now)
    notify([user], subject=subject, body=body, url=reverse("accounts:account"), now=now)


@receiver(authenticator_used)
def note_use(request: HttpRequest, **_: Any) -> None:
    request.session[SECOND_FACTOR] = True


@receiver(authenticator_added)
def note_addition(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        request.session[SECOND_FACTOR] = True
        _record(user, "Set up a second factor", "A second factor was set up for your account")


@receiver(authenticator_removed)
def note_removal(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        request.session.pop(SECOND_FACTOR, None)
        _record(user, "Removed their second factor", "Your second factor was removed")


@receiver([password_changed, password_reset, password_set])
def note_new_password(user: User, **_: Any) -> None:
    _record(user, "Changed their password", "Your password was changed")


@receiver(social_account_added)
def note_tie(sociallogin: Any, **_: Any) -> None:
    name = settings.OIDC_NAME
    _record(sociallogin.user, f"Tied their account to {name}", f"Your account was tied to {name}")
