"""One cell's text as a value. Each parser raises ValueError with the cause, in words for the file's owner."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from decimal import Context, Decimal

from portal.dates import EASTERN, YEARS, Month, eastern_time, period_starting, show_day

LARGEST_NUMBER = Decimal(1_000_000)
MOST_DECIMALS = 1000
# What a spreadsheet shows in place of a value, and what the reader puts in a cell that has none of its own.
CELL_ERROR = re.compile(r"#([A-Z]{3,}[!?]|DIV/0!|N/A|GETTING_DATA|NOT CALCULATED|MERGED)|Err:[0-9]{3}")
_SPREADSHEET = Context(prec=15)
_HOUR_ENDING = re.compile(r"(?P<day>.+?),?\s+HE\s*(?P<hour>[0-9]{1,2})(?P<repeat>[X*])?", re.IGNORECASE)
_NUMBER = re.compile(r"(([0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
_PLAIN_NUMBER = re.compile(r"[0-9]+(?:\.([0-9]+))?")
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_DAY_FORMATS = (
    "%Y-%m-%d",
    "%m/%d/%Y",
    "%m/%d/%y",
    "%Y/%m/%d",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%d %b %Y",
    "%b %d, %Y",
    "%B %d, %Y",
    "%d %B %Y",
)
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
    if CELL_ERROR.fullmatch(text):
        raise ValueError(f"{shown(text)} is a spreadsheet's error, and not a value")
    if text.startswith("'") and _FORMULA_START.match(text):
        text = text[1:]
    if len(text) > longest:
        raise ValueError(f"{shown(text)} is longer than {longest} characters")
    return " ".join(text.split())


def parse_id(text: str, longest: int) -> str:
    """A program that took the ID for a number writes 253.0 for 253."""
    if text.isalnum() and len(text) <= longest:
        return text
    if re.fullmatch(r"[0-9]\.[0-9]+E\+[0-9]+", text):
        raise ValueError(f"{shown(text)} is an ID that a spreadsheet has rounded; format its column as text")
    return re.sub(r"^([0-9]+)\.0$", r"\1", parse_text(text, longest))


def parse_number(
    text: str, *, places: int = MOST_DECIMALS, decimal_comma: bool = False, largest: Decimal = LARGEST_NUMBER
) -> Decimal:
    plain = _PLAIN_NUMBER.fullmatch(text)
    if plain and not decimal_comma and len(plain[1] or "") <= places and (number := Decimal(text)) < largest:
        return number
    digits = re.sub(r"^\$\s*-$", "0", text.replace("−", "-"))  # zero, in a spreadsheet's accounting format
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
    if _decimals(number) > places and len(number.as_tuple().digits) > _SPREADSHEET.prec:
        number = _SPREADSHEET.plus(number)  # float noise, as in 1.3570000000000002
    if _decimals(number) > places and _decimals(near := Decimal(f"{number:.10f}")) <= places:
        number = near  # what a subtraction leaves, as in 0.0999999999999943
    if _decimals(number) > places:
        raise ValueError(f"{shown(text)} has more than {places} decimals")
    return number.copy_negate() if number and (signed["bracketed"] or signed["sign"] == "-") else number


def _decimals(number: Decimal) -> int:
    return len(f"{number:f}".partition(".")[2].rstrip("0"))


def parse_period(text: str) -> str:
    years = re.fullmatch(r"([0-9]{4})\s*[-–/]\s*([0-9]{2})?([0-9]{2})", text)
    if not years or int(years[1]) not in YEARS or not period_starting(int(years[1])).endswith(years[3]):
        raise ValueError(f"{shown(text)} is not a period; write it like 2018-19")
    return period_starting(int(years[1]))


def parse_month(text: str) -> Month:
    if moment := _first_match(text, _MONTH_FORMATS):
        return Month.of(moment.date())
    if (moment := _parse_moment(text)) and moment.time() == time():
        day = moment.date()
        if day in (Month.of(day).first_day, Month.of(day).last_day):
            return Month.of(day)
        if "/" in text and day.month == 1:  # as in 1/9/2018, meant as September
            raise ValueError(f"{shown(text)} is not a month, and may be day first; write it like 2018-09")
    raise ValueError(f"{shown(text)} is not a month; write it like 2018-09")


def parse_day(text: str) -> date:
    moment = _parse_moment(text)
    if not moment or moment.hour or moment.minute or moment.second:
        raise ValueError(f"{shown(text)} is not a date; write it like 2018-09-03, or month first like 9/3/2018")
    return moment.date()


def parse_instant(text: str, minutes: int) -> datetime:
    """An instant on a boundary of `minutes`. One without an offset is Eastern."""
    if ending := _HOUR_ENDING.fullmatch(text):
        if minutes != 60:
            raise ValueError(f"{shown(text)} is a whole hour, and this needs the time at which it starts")
        return hour_ending(parse_day(ending["day"]), int(ending["hour"]), is_repeat=bool(ending["repeat"]))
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


def hour_ending(day: date, hour: int, *, is_repeat: bool = False) -> datetime:
    """The start of the hour, as ISO New England numbers it: the short day has no 02, and the long day adds 02X."""
    midnight = eastern_time(day)
    extra = (eastern_time(day + timedelta(days=1)) - midnight) // timedelta(hours=1) - 24
    named = f"hour ending {hour:02}{'X' * is_repeat} of {show_day(day)}"
    if not 1 <= hour <= 24:
        raise ValueError(f"{named} is not from 01 to 24")
    if (is_repeat and (hour, extra) != (2, 1)) or (hour, extra) == (2, -1):
        raise ValueError(f"{named} never happened")
    return midnight + timedelta(hours=hour - 1 + (extra if hour > 2 or is_repeat else 0))


def _as_eastern(wall_clock: datetime, text: str) -> datetime:
    first, second = (wall_clock.replace(tzinfo=EASTERN, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first > second:
        raise ValueError(f"{shown(text)} never happened: Eastern clocks skipped that hour")
    if first < second:
        raise ValueError(f"{shown(text)} happened twice as the clocks went back; add its offset, -04:00 or -05:00")
    return first


def _parse_moment(text: str) -> datetime | None:
    if re.match(r"(1[3-9]|2[0-9]|3[01])/(0?[1-9]|1[0-2])/[0-9]{2}", text):
        raise ValueError(
            f"{shown(text)} shows that the dates are day first; write them month first, or like 2018-09-03"
        )
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ]|$)", text):  # Python alone would take any character for the T
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            return moment if moment.year in YEARS else None
    return _first_match(text, tuple(day + clock for day in _DAY_FORMATS for clock in _TIME_FORMATS))


def _first_match(text: str, formats: tuple[str, ...]) -> datetime | None:
    text = re.sub(r"(?i)\bSept\b", "Sep", text)
    for layout in formats:
        with suppress(ValueError):
            moment = datetime.strptime(text, layout)  # noqa: DTZ007 - the caller decides the zone
            if moment.year in YEARS:
                return moment
    return None
