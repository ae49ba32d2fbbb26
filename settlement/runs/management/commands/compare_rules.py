from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from portal.standalone import BAD_INPUT
from portal.tables.faults import BadInput
from settlement import compare_cli
from settlement.rules.errors import CannotSettle


class Command(BaseCommand):
    help = compare_cli.DESCRIPTION
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        compare_cli.add_arguments(parser)

    def handle(self, **options: Any) -> str:
        try:
            return compare_cli.report(*(options[name] for name in ("market", "month", "by", "format", "participant")))
        except (BadInput, CannotSettle) as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
