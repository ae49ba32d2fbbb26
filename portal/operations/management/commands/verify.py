from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from portal.commands import PortalCommand
from portal.errors import Refusal
from portal.operations.verifying import verify


class Command(PortalCommand):
    help = "Checks the audit trail's chain, the documents and the statements. It exits with 1 if any is amiss."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--head", default="", help="a head that was printed earlier, which the trail must hold")

    def handle(self, *, head: str, **options: Any) -> None:
        try:
            self.stdout.write(verify(head))
        except Refusal as faults:
            raise CommandError("\n".join(faults.messages)) from faults
