"""ISO New England's reports, whose rows start with C (comment), H (heading), D (data) or T (trailer)."""

import re
from collections.abc import Callable

from portal.tables.faults import BadInput, Fault
from portal.tables.sources import Grid

_STARTS_AS_REPORT = re.compile(r'\s*"?[CH]"?[,;\t|]')


def may_be_report(text: str) -> bool:
    return bool(_STARTS_AS_REPORT.match(text))


def is_report(grid: Grid) -> bool:
    marks = [row[0].strip() for row in grid if any(cell.strip() for cell in row)]
    return bool(marks) and marks[0] in ("C", "H") and "H" in marks


def as_plain_table(file: str, grid: Grid, fit: Callable[[list[str]], int]) -> Grid:
    """The sections whose headings fit best, without their marks. Other rows go blank, so each keeps its number."""
    _check_marks_and_trailer(file, grid)
    sections: list[list[int]] = []
    previous = ""
    for place, row in enumerate(grid):
        mark = row[0].strip() if row else ""
        if mark == "H" and previous != "H":  # a second H row gives the units
            sections.append([place])
        elif mark == "D" and sections:
            sections[-1].append(place)
        elif mark == "D":
            raise BadInput(Fault(file, "this row of data comes before any headings", place + 1))
        previous = mark or previous

    def headings(section: list[int]) -> list[str]:
        return [cell.strip() for cell in grid[section[0]][1:]]

    best = max(sections, key=lambda section: fit(headings(section)))
    alike = [section for section in sections if fit(headings(section)) == fit(headings(best))]
    if other := next((section for section in alike if headings(section) != headings(best)), None):
        raise BadInput(
            Fault(file, f"this section fits as well as the one at row {best[0] + 1}; keep one", other[0] + 1)
        )
    kept = {best[0], *(place for section in alike for place in section[1:])}
    return [row[1:] if place in kept else [] for place, row in enumerate(grid)]


def _check_marks_and_trailer(file: str, grid: Grid) -> None:
    rows = [(number, row) for number, row in enumerate(grid, 1) if any(cell.strip() for cell in row)]
    last_number, last = rows[-1]
    if last[0].strip() != "T":
        raise BadInput(Fault(file, "the report has no trailer, so it may have been cut short", last_number))
    for number, row in rows[:-1]:
        if row[0].strip() not in ("C", "H", "D"):
            raise BadInput(Fault(file, "a row of a report starts with C, H or D, and only the last with T", number))
    count = re.fullmatch(r"([0-9]{1,9})( lines?)?", "".join(last[1:2]).strip().lower())
    held = sum(row[0].strip() == "D" for _, row in rows)
    if not count or int(count[1]) != held:
        said = f"says {int(count[1]):,} lines" if count else "gives no count"
        raise BadInput(Fault(file, f"the trailer {said}, and the report has {held:,} rows of data", last_number))
