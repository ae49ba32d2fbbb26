from datetime import datetime

from django.contrib.sessions.backends.db import SessionStore

from portal.accounts import signals  # noqa: F401 - connects them
from portal.accounts.roles import STAFF_ROLES
from portal.accounts.search import find_people
from portal.accounts.tokens import tokens_to_replace
from portal.web.registry import MenuItem, add_to_menu, search_source, todo_source
from portal.workflow.sweeps import sweep


def forget_ended_sessions(now: datetime) -> None:
    SessionStore.clear_expired()


add_to_menu(
    MenuItem("Market", "Companies", "accounts:organisations", STAFF_ROLES),
    MenuItem("Manage", "People", "accounts:people", position=10),
)
search_source(find_people)
todo_source(tokens_to_replace)
sweep(forget_ended_sessions)
