from datetime import timedelta
from typing import Any

from allauth.account.auth_backends import AuthenticationBackend
from django.db.models import F, QuerySet
from django.utils import timezone
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from portal.accounts.models import Token, User, digest
from portal.accounts.scopes import areas_of
from portal.dates import show_time
from portal.prepared import prepared

NOTE_USE_EVERY = timedelta(hours=1)


def _for_each_grant(rows: QuerySet[Any], grants: str) -> QuerySet[Any]:
    """Every request needs the person's roles, and this saves it a query."""
    rows = rows.annotate(granted_at=F(f"{grants}__content_object"), role=F(f"{grants}__permission__codename"))
    return rows.order_by()


def _with_roles(user: User, rows: list[Any]) -> User:
    user.roles = user.roles_among({(row.granted_at, row.role) for row in rows})
    return user


@prepared
def _active_person(key: int) -> QuerySet[Any]:
    return _for_each_grant(User.objects.select_related("organisation").filter(pk=key, is_active=True), "rolegrant")


@prepared
def _unrevoked_token(digest: str) -> QuerySet[Any]:
    tokens = Token.objects.select_related("user__organisation").filter(revoked_at=None, user__is_active=True)
    return _for_each_grant(tokens.filter(digest=digest), "user__rolegrant")


class PasswordBackend(AuthenticationBackend):
    def get_user(self, user_id: int) -> User | None:
        return _with_roles(rows[0], rows) if (rows := _active_person(user_id)) else None


class BearerTokenAuthentication(TokenAuthentication):
    """It checks the scope too, so that no view can leave that out."""

    keyword = "Bearer"

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        if (found := super().authenticate(request)) is None:
            return None
        user, token = found
        vars(request._request)["token_user"] = user  # for the log
        view = (request.parser_context or {})["view"]
        if token.areas and (lacking := areas_of(view) - set(token.areas)):
            raise PermissionDenied(f"This token's scope leaves out: {', '.join(sorted(lacking))}.")
        if not token.may_write and request.method not in SAFE_METHODS:
            raise PermissionDenied("This token may only read.")
        if not token.may_write and getattr(view, "gives_a_secret", False):
            raise PermissionDenied("This gives a secret that outlasts the token, so it needs a token that may write.")
        return user, token

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        if not (rows := _unrevoked_token(digest(key))):
            raise AuthenticationFailed("This token is not known, or was revoked.")
        token = rows[0]
        if (now := timezone.now()) >= token.expires_at:
            raise AuthenticationFailed(f"This token expired at {show_time(token.expires_at)}.")
        if token.last_used_at is None or now - token.last_used_at > NOTE_USE_EVERY:
            Token.objects.filter(pk=token.pk).update(last_used_at=now)
        return _with_roles(token.user, rows), token
