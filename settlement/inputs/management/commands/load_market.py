from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal import clock
from portal.commands import PortalCommand
from portal.tables.sources import find_sheets
from settlement.files.market import read_market
from settlement.inputs.services import describe, load_market, warnings_after_load


class Command(PortalCommand):
    help = "Loads a market's tables into the portal, all or nothing. Loading twice changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("market", type=Path, help="a folder, zip or workbook of market tables")
        parser.add_argument(
            "--replace",
            action="store_true",
            help="take away stored rows, in the market's periods, that its tables lack",
        )

    def handle(self, *, market: Path, replace: bool, **options: Any) -> None:
        tables = read_market(find_sheets(market))
        changes = load_market(tables, actor=None, replace=replace, now=clock.now())
        for warning in warnings_after_load(tables, changes):
            self.stderr.write(f"warning: {warning}")
        self.stdout.write(describe(changes))
