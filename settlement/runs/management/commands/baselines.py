from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from portal.standalone import BAD_INPUT
from portal.tables.faults import BadInput
from settlement import baselines_cli


class Command(BaseCommand):
    help = baselines_cli.DESCRIPTION
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        baselines_cli.add_arguments(parser)

    def handle(self, **options: Any) -> str:
        try:
            return baselines_cli.report(options["market"], options["meter_data"])
        except BadInput as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
