from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command

from portal.commands import PortalCommand
from portal.errors import Refusal
from portal.operations.backups import restore


class Command(PortalCommand):
    help = "Fills an empty database and its storage from a backup, brings it up to date, and verifies it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a file that `fcm backup` wrote")

    def prepare_database(self) -> None:
        """It must stay empty."""

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            manifest = restore(file)
        except OSError as error:
            raise Refusal(f"{file} was not restored: {error.strerror or error}") from error
        call_command("migrate", verbosity=0, skip_checks=True)
        self.stdout.write(f"Restored the portal as it was at {manifest['made_at']}.")
        call_command("verify", head=manifest["trail_head"], stdout=self.stdout)
