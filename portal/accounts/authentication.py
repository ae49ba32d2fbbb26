from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from portal.accounts.models import Token, User, digest


class BearerTokenAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.select_related("user__organisation").filter(revoked_at=None, user__is_active=True)
        if token := tokens.filter(digest=digest(key)).first():
            return token.user, token
        raise AuthenticationFailed("This token is not known, or was revoked.")
