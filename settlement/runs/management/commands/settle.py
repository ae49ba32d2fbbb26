from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from portal.standalone import BAD_INPUT
from portal.tables.faults import BadInput
from settlement import cli
from settlement.rules.errors import CannotSettle


class Command(BaseCommand):
    """For `fcm help` and `call_command`. The `fcm` command itself goes straight to `settlement.cli`."""

    help = cli.DESCRIPTION
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        cli.add_arguments(parser)

    def handle(self, **options: Any) -> str:
        try:
            return cli.report(*(options[name] for name in ("market", "month", "format", "participant", "resettlement")))
        except (BadInput, CannotSettle) as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
