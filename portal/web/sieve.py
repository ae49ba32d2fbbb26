"""Rules out most lists for a word in two queries, where a query for each would take longer to build than to run."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db import connection
from django.db.models import Exists, Model, OuterRef, QuerySet

from portal.accounts.models import Organisation
from portal.indexes import TRIGRAM, like_pattern
from portal.prepared import prepared
from portal.web.matching import Source, in_any, is_in_many_ids, source_of

# A word in the names of more companies than this is taken to be in every list that shows a company.
MOST_COMPANIES = 20
_COMPANIES = Source(Organisation)


@prepared
def _records_of_companies(word: str, *, fields: tuple[str, ...], sources: tuple[Source, ...]) -> QuerySet[Any]:
    """For each company with that word, whether each source refers to it."""
    tests = (Exists(table._base_manager.filter(**{relation: OuterRef("pk")})) for table, relation in sources)
    companies = Organisation.objects.filter(in_any(fields, word, "icontains"))
    return companies.order_by().values_list(*tests)[: MOST_COMPANIES + 1]


class Sieve:
    """It looks at every company's rows, so its answer may only spare a query, and must never be shown."""

    def __init__(self, searched: Iterable[tuple[type[Model], str]]) -> None:
        """Takes each list's model, with the path to each field that it searches."""
        self._fields: dict[Source, set[str]] = defaultdict(set)
        for model, path in searched:
            source, field = source_of(model, path), path.rpartition("__")[-1]
            for holder in (source, _COMPANIES) if source.company else (source,):
                self._fields[holder].add(field)
        self._texts = tuple(source for source in self._fields if not source.company)
        self._referrers = tuple(source for source in self._fields if source.company)
        self._statement_for = cache(self._statement)

    def _statement(self, word: str) -> tuple[str, list[Any]]:
        holders = (each.table._base_manager.filter(in_any(self._fields[each], word)) for each in self._texts)
        tests = [rows.order_by().values("pk").query.sql_with_params() for rows in holders]
        return "SELECT " + ", ".join(f"EXISTS({sql})" for sql, _ in tests), [each for _, own in tests for each in own]

    def _in_texts(self, word: str) -> set[Source]:
        # The statement differs only with the word's length and alphabet, so it is built once for a stand-in.
        stand_in = ("7" if word.isdecimal() else "x" if word.isascii() else "é") * min(len(word), TRIGRAM)
        sql, parameters = self._statement_for(stand_in)
        real = {stand_in: word, like_pattern(stand_in): like_pattern(word)}
        with connection.cursor() as cursor:
            cursor.execute(sql, [real[each] for each in parameters])
            return {source for source, holds in zip(self._texts, cursor.fetchone(), strict=True) if holds}

    def _in_companies(self, word: str) -> set[Source]:
        rows = _records_of_companies(word, fields=tuple(sorted(self._fields[_COMPANIES])), sources=self._referrers)
        if len(rows) > MOST_COMPANIES:
            return set(self._referrers)
        return {source for row in rows for source, refers in zip(self._referrers, row, strict=True) if refers}

    def may_hold(self, word: str) -> set[Source]:
        if len(word) == 1 or is_in_many_ids(word):  # nearly every table has it
            return set(self._fields)
        found = self._in_texts(word)
        return found | self._in_companies(word) if _COMPANIES in found else found
