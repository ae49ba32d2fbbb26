"""`fcm convert`: published files as the product's own tables, with no database."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from portal.standalone import Standalone
from portal.tables.faults import BadInput, Fault
from portal.tables.sources import read_file
from settlement.files.published.converting import KINDS, Published, convert


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE[=ZONE]", help="prices and peak contributions need a Capacity Zone"
    )
    parser.add_argument(
        "--to", type=Path, required=True, metavar="FOLDER", help="it must not hold these tables already"
    )
    parser.add_argument("--zone", default="", help="the Capacity Zone of each file that names none")


def _open(argument: str, usual_zone: str) -> Published:
    name, _, zone = argument.rpartition("=") if "=" in argument and not Path(argument).exists() else (argument, "", "")
    return Published(Path(name).name, read_file(Path(name)), zone or usual_zone)


def report(files: Sequence[str], folder: Path, zone: str) -> str:
    found = convert([_open(argument, zone) for argument in files])
    paths = {table: folder / f"{table}.csv" for table in found.rows}
    if taken := [path for path in paths.values() if path.exists()]:
        raise BadInput(*(Fault(str(path), "exists already; convert all of a table's files at once") for path in taken))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for table, path in paths.items():
            path.write_bytes(found.csv(table))
    except OSError as error:
        raise BadInput(Fault(str(folder), f"cannot be written: {error.strerror}")) from error
    return "".join(f"{line}\n" for line in (*found.notes, *(f"Wrote {path}" for path in paths.values())))


main = Standalone(
    "convert",
    f"Converts {KINDS} into the portal's tables.",
    add_arguments,
    lambda options: report(options.files, options.to, options.zone),
)
