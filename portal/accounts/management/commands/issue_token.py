from argparse import ArgumentParser
from typing import Any

from portal import clock
from portal.accounts.models import User
from portal.accounts.services import issue_token
from portal.commands import PortalCommand
from portal.errors import Refusal


class Command(PortalCommand):
    help = "Creates an API token for a user, and prints only the token."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username.lower(), is_active=True).first()
        if user is None:
            raise Refusal(f"No active user is named {username!r}.")
        _, secret = issue_token(actor=user, name="From the command line", now=clock.now())
        self.stdout.write(secret)
