"""One cell's text as a value. Each parser raises ValueError with the cause, in words for the file's owner."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal

from portal.dates import EASTERN, YEARS, Month, period_starting

LARGEST_NUMBER = Decimal(1_000_000)
MOST_DECIMALS = 1000
_NUMBER = re.compile(r"(([0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_DAY_FORMATS = ("%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%Y/%m/%d", "%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%b %d, %Y")
_TIME_FORMATS = ("", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")
_MONTH_FORMATS = ("%Y-%m", "%Y/%m", "%m/%Y", "%b %Y", "%B %Y", "%b-%Y", "%b-%y")


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def as_name(text: str) -> str:
    """`First Month` and `first-month` both become `first_month`."""
    return re.sub(r"[\W_]+", "_", text.casefold()).strip("_")


def guard_formula(text: str) -> str:
    """Keeps a spreadsheet from running users' text as a formula. `parse_text` undoes it."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def parse_text(text: str, longest: int) -> str:
    if _CONTROL_CHARACTER.search(text):
        raise ValueError(f"{shown(text)} holds a control character")
    if text.startswith("'") and _FORMULA_START.match(text):
        text = text[1:]
    if len(text) > longest:
        raise ValueError(f"{shown(text)} is longer than {longest} characters")
    return " ".join(text.split())


def parse_number(
    text: str, *, places: int = MOST_DECIMALS, decimal_comma: bool = False, largest: Decimal = LARGEST_NUMBER
) -> Decimal:
    digits = text.replace("−", "-")
    if decimal_comma:
        digits = digits.translate(str.maketrans(",.", ".,"))
    digits = re.sub(r"(?<=[0-9])\s(?=[0-9]{3}\b)", ",", digits)
    signed = re.fullmatch(r"\$?\s*(?:\(\$?(?P<bracketed>.*)\)|(?P<sign>[-+]?)\$?(?P<plain>.*))", digits, re.DOTALL)
    if not signed or not _NUMBER.fullmatch(unsigned := signed["bracketed"] or signed["plain"] or ""):
        mark = "; this file's decimal mark is the comma" if decimal_comma else ""
        raise ValueError(f"{shown(text)} is not a number{mark}")
    number = Decimal(unsigned.replace(",", ""))
    if number >= largest:
        raise ValueError(f"{shown(text)} is too large; numbers stay below {largest:,}")
    if len(f"{number:f}".partition(".")[2].rstrip("0")) > places:
        raise ValueError(f"{shown(text)} has more than {places} decimals")
    return number.copy_negate() if number and (signed["bracketed"] or signed["sign"] == "-") else number


def parse_period(text: str) -> str:
    years = re.fullmatch(r"([0-9]{4})\s*[-–/]\s*([0-9]{2})?([0-9]{2})", text)
    if not years or int(years[1]) not in YEARS or not period_starting(int(years[1])).endswith(years[3]):
        raise ValueError(f"{shown(text)} is not a period; write it like 2018-19")
    return period_starting(int(years[1]))


def parse_month(text: str) -> Month:
    if moment := _first_match(text, _MONTH_FORMATS):
        return Month.of(moment.date())
    with suppress(ValueError):
        day = parse_day(text)
        # Any other day suggests a day-first date: 1/9/2018 meant as September.
        if day in (Month.of(day).first_day, Month.of(day).last_day):
            return Month.of(day)
    raise ValueError(f"{shown(text)} is not a month; write it like 2018-09")


def parse_day(text: str) -> date:
    moment = _parse_moment(text)
    if not moment or moment.hour or moment.minute or moment.second:
        raise ValueError(f"{shown(text)} is not a date; write it like 2018-09-03, or month first like 9/3/2018")
    return moment.date()


def parse_instant(text: str, minutes: int) -> datetime:
    """An instant on a boundary of `minutes`. One without an offset is Eastern."""
    moment = _parse_moment(text)
    if not moment:
        raise ValueError(
            f"{shown(text)} is not a time; write it like 2018-09-03T15:00-04:00, or month first like 9/3/2018 15:00"
        )
    instant = (moment if moment.tzinfo else _as_eastern(moment, text)).astimezone(UTC)
    if instant.minute % minutes or instant.second or instant.microsecond:
        span = "an hour" if minutes == 60 else f"a {minutes}-minute interval"
        raise ValueError(f"{shown(text)} is not the start of {span}")
    return instant


def _as_eastern(wall_clock: datetime, text: str) -> datetime:
    first, second = (wall_clock.replace(tzinfo=EASTERN, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first > second:
        raise ValueError(f"{shown(text)} never happened: Eastern clocks skipped that hour")
    if first < second:
        raise ValueError(f"{shown(text)} happened twice as the clocks went back; add its offset, -04:00 or -05:00")
    return first


def _parse_moment(text: str) -> datetime | None:
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ]|$)", text):  # Python alone would take any character for the T
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            return moment if moment.year in YEARS else None
    return _first_match(text, tuple(day + time for day in _DAY_FORMATS for time in _TIME_FORMATS))


def _first_match(text: str, formats: tuple[str, ...]) -> datetime | None:
    for layout in formats:
        with suppress(ValueError):
            moment = datetime.strptime(text, layout)  # noqa: DTZ007 - the caller decides the zone
            if moment.year in YEARS:
                return moment
    return None
