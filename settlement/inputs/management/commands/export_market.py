from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal.commands import PortalCommand
from portal.errors import Refusal
from settlement.files.market import market_files
from settlement.inputs.selectors import stored_market


class Command(PortalCommand):
    help = "Writes the portal's market as CSV tables, which fcm settle and fcm load_market read."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)

    def handle(self, *, folder: Path, **options: Any) -> None:
        files = market_files(stored_market())
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for name, content in files.items():
                (folder / name).write_bytes(content)
        except OSError as error:
            raise Refusal(f"{error.filename} cannot be written: {error.strerror}.") from error
        self.stdout.write(f"Wrote {len(files)} tables to {folder}")
