from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from portal.standalone import BAD_INPUT
from portal.tables.faults import BadInput
from settlement import convert_cli


class Command(BaseCommand):
    help = convert_cli.DESCRIPTION
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        convert_cli.add_arguments(parser)

    def handle(self, **options: Any) -> str:
        try:
            return convert_cli.report(options["files"], options["to"], options["zone"])
        except BadInput as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
