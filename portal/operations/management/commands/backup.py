from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal.commands import PortalCommand
from portal.errors import Refusal
from portal.operations.backups import back_up
from portal.wording import counted


class Command(PortalCommand):
    help = "Writes the database and the documents to one file, while the portal runs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a new file, such as backup.zip")

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            manifest = back_up(file)
        except OSError as error:
            raise Refusal(f"{file} was not written: {error.strerror or error}") from error
        self.stdout.write(f"Wrote the database and {counted(len(manifest['sha256']) - 1, 'file')} to {file}.")
        self.stdout.write(f"Head: {manifest['trail_head'] or 'none yet'}")
