from datetime import timedelta

from allauth.account.auth_backends import AuthenticationBackend
from django.db.models import QuerySet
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


@prepared
def _active_people(key: int) -> QuerySet[User]:
    people: QuerySet[User] = User.objects.select_related("organisation")
    return people.filter(pk=key, is_active=True).order_by()


@prepared
def _unrevoked_tokens(digest: str) -> QuerySet[Token]:
    return Token.objects.select_related("user__organisation").filter(
        digest=digest, revoked_at=None, user__is_active=True
    )


class PasswordBackend(AuthenticationBackend):
    def get_user(self, user_id: int) -> User | None:
        return next(iter(_active_people(user_id)), None)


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
        if (token := next(iter(_unrevoked_tokens(digest(key))), None)) is None:
            raise AuthenticationFailed("This token is not known, or was revoked.")
        if (now := timezone.now()) >= token.expires_at:
            raise AuthenticationFailed(f"This token expired at {show_time(token.expires_at)}.")
        if token.last_used_at is None or now - token.last_used_at > NOTE_USE_EVERY:
            Token.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token
