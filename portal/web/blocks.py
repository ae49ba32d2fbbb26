"""Parts of a page that an app describes as data, and one template shows."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from django.utils.safestring import SafeString

from portal.accounts.models import User
from portal.workflow.models import Answer


@dataclass(frozen=True)
class Grid:
    """A small table of text."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    # The positions of the columns that hold numbers.
    figures: Sequence[int] = ()
    note: str = ""


@dataclass(frozen=True)
class Panel:
    title: str
    text: str = ""
    answers: Sequence[Answer] = ()
    grids: Sequence[Grid] = ()
    # Labels and URLs.
    links: Sequence[tuple[str, str]] = ()
    # A rendered chart of what the grids say.
    figure: SafeString | None = None
    warnings: Sequence[str] = ()


# Gives a panel about a record, or none if the record or the reader calls for none.
PanelSource = Callable[[Any, User, datetime], Panel | None]


def panels_from(sources: Iterable[PanelSource], record: Any, user: User, now: datetime) -> list[Panel]:
    return [panel for source in sources if (panel := source(record, user, now))]


def store_grids(grids: Iterable[Grid]) -> list[dict[str, Any]]:
    """For a JSON field."""
    return [asdict(grid) for grid in grids]


def stored_grids(stored: Iterable[Mapping[str, Any]]) -> list[Grid]:
    return [Grid(**grid) for grid in stored]
