"""What the commands that run without Django share."""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from portal.memory import without_cycle_collection
from portal.tables.faults import BadInput

BAD_INPUT = 2

Value = TypeVar("Value")


@dataclass(frozen=True)
class Standalone:
    name: str
    description: str
    add_arguments: Callable[[argparse.ArgumentParser], None]
    report: Callable[[argparse.Namespace], str]
    # What says, besides BadInput, why there is no report.
    refusal: type[Exception] = BadInput

    def __call__(self, arguments: Sequence[str]) -> int:
        """Prints the report, or why there is none, and gives the exit status."""
        parser = argparse.ArgumentParser(prog=f"fcm {self.name}", description=self.description)
        self.add_arguments(parser)
        options = parser.parse_args(arguments)
        try:
            with without_cycle_collection():
                sys.stdout.write(self.report(options))
            sys.stdout.flush()
        except (BadInput, self.refusal) as error:
            print(error, file=sys.stderr)
            return BAD_INPUT
        except BrokenPipeError:  # as in `fcm settle ... | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def argument_type(parse: Callable[[str], Value]) -> Callable[[str], Value]:
    """Keeps the parser's own words, which argparse would replace."""

    def convert(text: str) -> Value:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    return convert


def aligned(rows: Sequence[Sequence[str]], *, figures: int) -> str:
    """A table of text, whose last `figures` columns are set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust] * (len(widths) - figures) + [str.rjust] * figures
    return "".join(
        "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)) + "\n" for row in rows
    )
