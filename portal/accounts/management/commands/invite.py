from argparse import ArgumentParser
from typing import Any

from portal import clock
from portal.accounts.models import ISO, Organisation
from portal.accounts.roles import Role
from portal.accounts.services import invite
from portal.commands import PortalCommand
from portal.errors import Refusal


class Command(PortalCommand):
    help = "Invites a person, and prints the link with which they set up their account."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--organisation", default=ISO, metavar="ID", help="a participant's ID; by default, staff")
        parser.add_argument(
            "--role", action="append", choices=Role.values, help="repeatable; by default, administrator"
        )

    def handle(self, *, email: str, organisation: str, role: list[str] | None, **options: Any) -> None:
        Organisation.objects.iso()
        employer = Organisation.objects.filter(pk=organisation).first()
        if employer is None:
            raise Refusal(f"No participant has the ID {organisation!r}.")
        roles = role or [employer.administrator_role]
        _, link = invite(actor=None, organisation=employer, email=email, roles=roles, now=clock.now())
        self.stdout.write(link)
