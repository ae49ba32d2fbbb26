"""The confirmed composite offers of an entry, with two ways to spare a query for each of many entries."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db.models import Q, QuerySet

from portal.prepared import prepared
from qualification.entries.models import Entry
from qualification.offers.models import Composite

_SIDES = ("entry", "winter_entry")
# By the side that an entry is on, and its key.
_Parts = dict[tuple[str, int], list[Composite]]

# By period, those of its entries that have a part in a confirmed composite offer.
_in_composites: ContextVar[dict[str, set[int]]] = ContextVar("in_composites")
_parts_read: ContextVar[_Parts] = ContextVar("parts_read")


@prepared
def _entries_in_composites(periods: Collection[str]) -> QuerySet[Composite, Any]:
    offers: QuerySet[Composite] = Composite.objects.filter(period__in=periods, state=Composite.State.CONFIRMED)
    return offers.order_by().values_list("period", *_SIDES)


@contextmanager
def composites_listed(*periods: str) -> Iterator[None]:
    """`confirmed` then makes no query for an entry that is in none. Work that writes must hold the periods' locks."""
    known = _in_composites.get({})
    listed = {period: set[int]() for period in periods if period not in known}
    for period, *entries in _entries_in_composites(list(listed)) if listed else ():
        listed[period].update(entries)
    outer = _in_composites.set(known | listed)
    try:
        yield
    finally:
        _in_composites.reset(outer)


def _may_have_a_part(entry: Entry) -> bool:
    listed = _in_composites.get({}).get(entry.period_id)
    return listed is None or entry.pk in listed


@prepared
def _confirmed_with(entries: Collection[int]) -> QuerySet[Composite, int]:
    composites: QuerySet[Composite] = Composite.objects.filter(state=Composite.State.CONFIRMED)
    return composites.filter(Q(entry__in=entries) | Q(winter_entry__in=entries)).values_list("pk", flat=True)


def _parts_of(entries: Collection[Entry]) -> _Parts:
    parts: _Parts = {(side, entry.pk): [] for entry in entries for side in _SIDES}
    asked = [entry.pk for entry in entries if _may_have_a_part(entry)]
    if keys := asked and _confirmed_with(asked):  # most entries have none, and the joins cost more than asking
        for part in Composite.objects.filter(pk__in=keys).select_related("entry__period", "winter_entry__proposal"):
            for side in () if part.is_void else _SIDES:
                parts.get((side, getattr(part, f"{side}_id")), []).append(part)
    return parts


@contextmanager
def composites_read(entries: Iterable[Entry]) -> Iterator[None]:
    """For work that changes nothing. `confirmed` then makes no query for these, or for one whose winter they cover."""
    parts = _parts_of(list(entries))
    covered = {part.entry for own in parts.values() for part in own if ("entry", part.entry_id) not in parts}
    outer = _parts_read.set(parts | _parts_of(covered))
    try:
        yield
    finally:
        _parts_read.reset(outer)


def confirmed(**which: Entry) -> list[Composite]:
    """Takes either `entry` or `winter_entry`. It leaves out an offer that has become void."""
    [(side, entry)] = which.items()
    parts = _parts_read.get({})
    return list((parts if (side, entry.pk) in parts else _parts_of([entry]))[side, entry.pk])
