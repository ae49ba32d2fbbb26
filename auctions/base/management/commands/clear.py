from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from auctions import cli
from auctions.clearing.auction import CannotClear
from portal.standalone import BAD_INPUT
from portal.tables.faults import BadInput


class Command(BaseCommand):
    """For `fcm help` and `call_command`. The `fcm` command itself goes straight to `auctions.cli`."""

    help = cli.DESCRIPTION
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        cli.add_arguments(parser)

    def handle(self, **options: Any) -> str:
        try:
            return cli.report(options["auction"], options["format"], options["starting_price"])
        except (BadInput, CannotClear) as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
