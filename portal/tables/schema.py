"""Declares a table: its columns, what each holds, and which of them identify a row."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import partial
from typing import Any

import polars as pl

from portal.dates import Month
from portal.tables import values

THOUSANDTHS = pl.Decimal(18, 3)
INSTANT = pl.Datetime("us", "UTC")
LONGEST_ID = 64
LONGEST_NAME = 200


def _unchanged(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Kind:
    """A kind of value: how its text is parsed, how a frame holds it, and what Python code gets back."""

    dtype: pl.DataType
    parse: Callable[[str], Any]
    to_python: Callable[[Any], Any] = _unchanged

    def to_cell(self, value: Any) -> Any:
        return value


@dataclass(frozen=True)
class Number:
    """An exact number. With three places a frame holds it as a decimal, and with more as text."""

    places: int = values.MOST_DECIMALS
    signed: bool = False
    nonzero: bool = False
    largest: Decimal = values.LARGEST_NUMBER

    @property
    def dtype(self) -> pl.DataType:
        return THOUSANDTHS if self.places == THOUSANDTHS.scale else pl.String()

    def parse(self, text: str, *, decimal_comma: bool = False) -> Decimal:
        number = values.parse_number(text, places=self.places, decimal_comma=decimal_comma, largest=self.largest)
        if number < 0 and not self.signed:
            raise ValueError(f"{values.shown(text)} cannot be negative")
        if not number and self.nonzero:
            raise ValueError(f"{values.shown(text)} must be more than zero")
        return number

    def to_python(self, cell: Decimal | str) -> Decimal:
        return Decimal(cell)

    def to_cell(self, value: Decimal) -> Decimal | str:
        if self.dtype == THOUSANDTHS:
            return Decimal(value).quantize(Decimal("0.001"))
        text = f"{Decimal(value):f}"
        return text.rstrip("0").rstrip(".") if "." in text else text


def one_of(words: type[Enum]) -> Kind:
    def parse(text: str) -> str:
        try:
            return str(words(values.as_name(text)).value)
        except ValueError:
            raise ValueError(f"{values.shown(text)} is not one of {', '.join(word.value for word in words)}") from None

    return Kind(pl.String(), parse, words)


def _parse_yes_no(text: str) -> bool:
    try:
        return {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}[text.casefold()]
    except KeyError:
        raise ValueError(f"{values.shown(text)} is not yes or no") from None


def _parse_whole(text: str) -> int:
    return int(Number(places=0).parse(text))


ID = Kind(pl.String(), partial(values.parse_id, longest=LONGEST_ID))
NAME = Kind(pl.String(), partial(values.parse_text, longest=LONGEST_NAME))
PERIOD = Kind(pl.String(), values.parse_period)
MONTH = Kind(pl.String(), values.parse_month, Month)
DAY = Kind(pl.Date(), values.parse_day)
MINUTE = Kind(INSTANT, partial(values.parse_instant, minutes=1))
INTERVAL = Kind(INSTANT, partial(values.parse_instant, minutes=5))
HOUR = Kind(INSTANT, partial(values.parse_instant, minutes=60))
WHOLE = Kind(pl.Int32(), _parse_whole)
YES_NO = Kind(pl.Boolean(), _parse_yes_no)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind | Number
    optional: bool = False
    default: Any = None

    def to_cell(self, value: Any) -> Any:
        value = self.default if value is None or value == "" else value
        return None if value is None else self.kind.to_cell(value)


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    # A table with no key may repeat a row, and each copy counts.
    key: tuple[str, ...] = ()
    required: bool = False
    # Someone else's layout, of which only these columns are wanted.
    has_other_columns: bool = False

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def frame(self, rows: Iterable[Mapping[str, Any]] = ()) -> pl.DataFrame:
        """A frame of this table from Python values."""
        rows = list(rows)
        return pl.DataFrame(
            pl.Series(column.name, [column.to_cell(row.get(column.name)) for row in rows], column.kind.dtype)
            for column in self.columns
        )

    def values(self, frame: pl.DataFrame) -> dict[str, list[Any]]:
        """A frame's columns as Python values."""
        columns = {}
        for column in self.columns:
            cells = frame[column.name].to_list()
            distinct = {cell: column.kind.to_python(cell) for cell in set(cells) - {None}}
            columns[column.name] = list(map(distinct.get, cells))
        return columns

    def rows(self, frame: pl.DataFrame) -> Iterator[dict[str, Any]]:
        names = self.names
        return (dict(zip(names, row, strict=True)) for row in zip(*self.values(frame).values(), strict=True))
