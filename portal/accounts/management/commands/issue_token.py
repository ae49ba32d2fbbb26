from argparse import ArgumentParser
from typing import Any

from portal import clock
from portal.accounts.scopes import Area
from portal.accounts.selectors import person_named
from portal.accounts.tokens import USUAL_DAYS, issue_token
from portal.commands import PortalCommand


class Command(PortalCommand):
    help = "Creates an API token for a user, and prints only the token."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument("--area", action="append", choices=Area.values, help="repeatable; by default, all")
        parser.add_argument("--days", type=int, default=USUAL_DAYS, help=f"until it expires; by default, {USUAL_DAYS}")

    def handle(self, *, username: str, read_only: bool, area: list[str] | None, days: int, **options: Any) -> None:
        scope: dict[str, Any] = {"may_write": not read_only, "areas": area or (), "days": days}
        _, secret = issue_token(actor=person_named(username), name="From the command line", now=clock.now(), **scope)
        self.stdout.write(secret)
