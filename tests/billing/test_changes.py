from itertools import count
from unittest.mock import patch

import pytest
from django.core.cache import caches
from django.db import connection
from redis import RedisError

from portal.market.models import Zone
from settlement.files import tables as t
from settlement.inputs.catalogue import STORES
from settlement.inputs.changes import forget_old_changes, market_stamp, until_the_market_changes
from settlement.inputs.models import Change, Export, PeakLoad
from settlement.runs import selectors
from tests.world import MAY

pytestmark = pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite keeps no answers")


def test_an_answer_is_kept_until_a_write_to_the_market_or_another_day(world):
    tries = count(1)

    def answer(day="Monday"):
        return until_the_market_changes("question", lambda: next(tries), as_of=day)

    assert (answer(), answer()) == (1, 1)
    world.confirmed_bilateral()
    assert answer() == 1
    PeakLoad.objects.update(peak_mw=900)
    assert (answer(), answer(), answer("Tuesday")) == (2, 2, 3)


@pytest.mark.parametrize("failing", ["get", "set"])
def test_without_redis_an_answer_is_worked_out_each_time(world, failing):
    tries = count(1)
    with patch.object(caches["transient"], failing, side_effect=RedisError):
        assert [until_the_market_changes("question", lambda: next(tries)) for _ in range(2)] == [1, 2]


def test_every_market_table_is_watched(world):
    stamps = {market_stamp()}
    with connection.cursor() as cursor:
        for store in STORES:
            cursor.execute(f"DELETE FROM {store.model._meta.db_table} WHERE FALSE")
            stamps.add(market_stamp())
    assert len(stamps) == len(STORES) + 1


def test_a_new_run_is_known_to_be_current_without_a_second_reading(world, monkeypatch):
    run = world.run()
    monkeypatch.setattr(selectors, "has_current_inputs", lambda run: False)
    assert selectors.seems_current(run)
    PeakLoad.objects.update(peak_mw=900)
    assert not selectors.seems_current(run)


def test_an_answer_from_some_tables_outlasts_a_write_to_another(world):
    tries = count(1)

    def answer():
        return until_the_market_changes("question", lambda: next(tries), tables=[t.ZONES])

    assert answer() == 1
    PeakLoad.objects.update(peak_mw=900)
    assert answer() == 1
    Zone.objects.update(peak_mw=900)
    assert answer() == 2


def test_a_restored_database_does_not_come_to_a_stamp_of_the_one_that_was_lost(world):
    backed_up = market_stamp()
    Zone.objects.update(peak_mw=900)
    lost, number = market_stamp(), Change.objects.latest("pk").pk
    Change.objects.filter(pk=number).delete()
    assert market_stamp() == backed_up
    Zone.objects.update(peak_mw=800)
    Change.objects.filter(pk__gt=number).update(id=number)
    assert market_stamp() not in (lost, backed_up)


def test_the_sweep_forgets_many_changes_and_no_earlier_stamp_comes_back(world, monkeypatch):
    stamp = market_stamp([t.EXPORTS])
    forget_old_changes(MAY)
    assert market_stamp([t.EXPORTS]) == stamp
    Export.objects.update(mw=1)
    monkeypatch.setattr("settlement.inputs.changes.MOST_NOTED", 3)
    forget_old_changes(MAY)
    assert Change.objects.count() == 1
    assert market_stamp([t.EXPORTS]) != stamp


def test_the_count_of_lines_follows_each_run_and_its_issue(world, api):
    def counts():
        return [api(person).get("/api/v1/lines/").data["count"] for person in (world.auditor, world.credit)]

    assert counts() == [0, 0]
    run = world.run()
    lines = run.lines.count()
    assert lines > 0
    assert counts() == [lines, 0]
    world.issue(run)
    assert counts() == [lines, lines]
