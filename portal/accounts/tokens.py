"""API tokens. Their life runs in real time, so moving the demo's clock ends none."""

import secrets
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Invitation, Token, User, digest
from portal.accounts.scopes import Area
from portal.errors import Refusal
from portal.web.registry import Todo
from portal.workflow.audit import audit

USUAL_DAYS, MOST_DAYS = 90, 365
WARN_AHEAD = timedelta(days=14)


@transaction.atomic
def issue_token(
    *,
    actor: User,
    name: str,
    now: datetime,
    may_write: bool = True,
    areas: Collection[str] = (),
    days: int = USUAL_DAYS,
    by_token: Token | None = None,
) -> tuple[Token, str]:
    """Returns the token and its secret, which is not stored. One made by another is no wider, and ends with it."""
    if not 1 <= days <= MOST_DAYS:
        raise Refusal({"days": f"A token lasts from 1 to {MOST_DAYS} days."})
    secret, expires_at = f"fcm_{secrets.token_urlsafe(32)}", timezone.now() + timedelta(days=days)
    if by_token:
        areas, expires_at = areas or by_token.areas, min(expires_at, by_token.expires_at)
        if by_token.areas and not set(areas) <= set(by_token.areas):
            raise PermissionDenied("A token cannot make one with a wider scope than its own.")
    token = Token.objects.create(
        user=actor,
        name=name,
        digest=digest(secret),
        may_write=may_write,
        areas=[area.value for area in Area if area in areas],
        made_by=by_token,
        created_at=now,
        expires_at=expires_at,
    )
    audit(actor, f"Created the API token “{name}”", reason=token.scope, now=now)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: User, token: Token, now: datetime) -> None:
    if Token.objects.visible_to(actor).filter(pk=token.pk).update(revoked_at=now):
        audit(actor, f"Revoked the API token “{token}”", now=now)
        Invitation.objects.open(now).filter(by_token=token).update(closed_at=now)
        for made in Token.objects.filter(made_by=token):
            revoke_token(actor=actor, token=made, now=now)


def tokens_to_replace(user: User, now: datetime) -> Iterator[Todo]:
    in_use = Token.objects.visible_to(user).exclude(last_used_at=None)
    for token in in_use.filter(expires_at__range=(timezone.now(), timezone.now() + WARN_AHEAD)):
        detail = f"Replace “{token}” before it expires"
        yield Todo("An API token is about to expire", reverse("accounts:account"), detail, token.expires_at)
