from itertools import count

import pytest
from django.db import connection

from settlement.inputs.catalogue import STORES
from settlement.inputs.changes import forget_old_changes, market_stamp, until_the_market_changes
from settlement.inputs.models import Change, PeakLoad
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


def test_the_sweep_forgets_old_changes_and_keeps_the_stamp(world, monkeypatch):
    monkeypatch.setattr("settlement.inputs.changes.LATEST", 3)
    stamp, had = market_stamp(), Change.objects.count()
    forget_old_changes(MAY)
    assert (had > 3, Change.objects.count(), market_stamp()) == (True, 3, stamp)
