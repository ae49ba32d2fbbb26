from argparse import ArgumentParser
from typing import Any

from portal import clock
from portal.accounts.selectors import person_named
from portal.accounts.services import reset_second_factor
from portal.commands import PortalCommand


class Command(PortalCommand):
    help = "Takes away a lost second factor, for someone who has no administrator to ask."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *, username: str, **options: Any) -> None:
        person = person_named(username)
        reset_second_factor(actor=None, person=person, now=clock.now())
        self.stdout.write(f"{person} is signed out, and can set up a new second factor.")
