"""Turns a word into a condition on records and their relations, in a form that the database plans well."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cache
from typing import Any, NamedTuple

from django.db.models import F, Model, Q

from portal.accounts.models import Organisation
from portal.indexes import Holds, HoldsByIndex, indexed_texts, is_short
from portal.lookups import Among, LookedUp

# A word in more related records than this is common, so a join soon finds a page of rows that have it.
MOST_KEYS = 5_000
# So is one in this many of a short table, which costs little to join. Behind a join, keys reach no index anyway.
MOST_KEYS_IN_A_JOIN = 300
# The planner expects rows for every key, and for more than these would scan a long table, though it may have none.
MOST_KEYS_UNCHECKED = 100


class Source(NamedTuple):
    """Where a searched text is: in a table's own fields, or in the name or ID of a company that it refers to."""

    table: type[Model]
    company: str = ""


@cache
def source_of(model: Any, path: str) -> Source:
    for relation in path.split("__")[:-1]:
        if (related := model._meta.get_field(relation).related_model) is Organisation:
            return Source(model, relation)
        model = related
    return Source(model)


def in_any(fields: Iterable[str], word: str, lookup: str = HoldsByIndex.lookup_name) -> Q:
    return Q(*((f"{field}__{lookup}", word) for field in fields), _connector=Q.OR)


def is_in_many_ids(word: str) -> bool:
    return is_short(word) and word.isdecimal()


def _is_long(model: type[Model]) -> bool:
    """Only the tables that grow long are given a `SubstringIndex`."""
    return any(map(indexed_texts, (model, *model._meta.parents)))


def _referred_to(relation: Any, keys: tuple[Any, ...]) -> tuple[Any, ...]:
    referrers = relation.model._base_manager.filter(LookedUp(F(relation.name), keys))
    return tuple(referrers.order_by().values_list(relation.name, flat=True).distinct())


class Matches:
    """Which records hold a word. The database can use an index for their keys, and cannot for an OR across joins."""

    def __init__(self, may_hold: Callable[[str], Collection[Source]] | None = None) -> None:
        """`may_hold` gives the only sources that are worth a look for a word."""
        self._may_hold = may_hold
        self._keys = cache(self._read_keys)

    def within(self, model: type[Model], paths: Iterable[str], word: str) -> Q:
        if self._may_hold:
            paths = [path for path in paths if source_of(model, path) in self._may_hold(word)]
        return self._condition(model, paths, word) or Q(pk__in=[])

    def _condition(self, model: type[Model], paths: Iterable[str], word: str, joins: str = "") -> Q:
        """Empty if nothing holds the word. `joins` is the path to the model from the one that is filtered."""
        by_relation = defaultdict(list)
        for path in paths:
            relation, _, field = path.partition("__") if "__" in path else ("", "", path)
            by_relation[relation].append(field)
        lookup = Holds if joins else HoldsByIndex
        own = in_any((joins + field for field in by_relation.pop("", ())), word, lookup.lookup_name)
        related = (self._through(model._meta.get_field(name), by_relation[name], word, joins) for name in by_relation)
        return Q(*filter(None, [own, *related]), _connector=Q.OR)

    def _through(self, relation: Any, fields: list[str], word: str, joins: str) -> Q:
        related, target = relation.related_model, relation.target_field.name
        most = MOST_KEYS if _is_long(related) and not joins else MOST_KEYS_IN_A_JOIN
        is_common = len(word) == 1 and is_in_many_ids(word) and _is_long(related)
        if is_common or len(keys := self._keys(related, target, most, word, *sorted(fields))) > most:
            return self._condition(related, fields, word, f"{joins}{relation.name}__")
        if len(keys) > MOST_KEYS_UNCHECKED and _is_long(relation.model) and _is_long(related):
            keys = _referred_to(relation, keys)
        return Q(Among(F(joins + relation.name), keys)) if keys else Q()

    def _read_keys(self, model: type[Model], target: str, most: int, word: str, *fields: str) -> tuple[Any, ...]:
        holders = model._default_manager.filter(self.within(model, fields, word))
        return tuple(holders.order_by().values_list(target, flat=True)[: most + 1])


class Joins(Matches):
    """For a few records, which are sooner read with their relations than those are searched through."""

    def within(self, model: type[Model], paths: Iterable[str], word: str) -> Q:
        return in_any(paths, word, Holds.lookup_name)
