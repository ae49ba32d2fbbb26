from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal import clock
from portal.commands import PortalCommand
from portal.tables.sources import find_sheets
from qualification.existing.loading import load_fleet


class Command(PortalCommand):
    help = "Loads existing resources with their ratings, output and awards, all or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("fleet", type=Path, help="a folder, zip or workbook of fleet tables")

    def handle(self, *, fleet: Path, **options: Any) -> None:
        self.stdout.write(load_fleet(find_sheets(fleet), actor=None, now=clock.now()))
