from collections.abc import Collection
from datetime import datetime
from functools import cached_property
from typing import Any

from portal import clock
from portal.accounts.models import User
from portal.accounts.roles import Role


class Signed:
    """Gives a page or an API view its signed-in user, and one reading of the clock."""

    request: Any
    # The roles that may use the view at all. None lets in everyone who is signed in.
    roles: Collection[Role] | None = None

    @property
    def user(self) -> User:
        user: User = self.request.user
        return user

    @cached_property
    def now(self) -> datetime:
        return clock.now()
