from unittest.mock import patch

import pytest
from django.db import connection

from portal import clock
from portal.dates import Month
from portal.market.models import ObligationEntry
from portal.workflow.sweeps import run_sweeps
from settlement.bilaterals.scores import own_scores
from settlement.inputs import scoring
from settlement.inputs.models import Scarcity
from tests.bilaterals.helpers import refused
from tests.world import JUNE

pytestmark = pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite keeps no answers")


@pytest.fixture
def workings():
    with patch.object(scoring, "_scarcity", wraps=scoring._scarcity) as spy:
        yield spy


def alders_first_score(world):
    return own_scores(world.seller, JUNE)[0].intervals[0].score_mw


def oblige(code, month, mw):
    first = ObligationEntry.objects.filter(resource__code=code).first()
    terms = {"first_month": Month(month), "last_month": Month(month), "mw": mw, "recorded_at": clock.now()}
    ObligationEntry.objects.create(resource=first.resource, source=first.source, **terms)


def test_the_sweep_works_out_the_ratios_and_another_months_trade_leaves_them(event, workings):
    run_sweeps(clock.now())
    assert workings.call_count == 1
    oblige("A", "2023-07", 10)
    assert (alders_first_score(event), workings.call_count) == (30, 1)


def test_an_entry_for_the_month_itself_changes_its_scores(event):
    assert alders_first_score(event) == 30
    oblige("A", "2023-06", 10)
    assert alders_first_score(event) == 22  # 110 MW less 0.8 of 110


def test_a_month_that_gives_no_scores_is_read_once_until_it_is_mended(event, workings):
    oblige("B", "2023-06", -150)
    Scarcity.objects.update(balancing_ratio=None)
    run_sweeps(clock.now())
    with refused("June 2023 has no scores yet.*add up to zero"):
        alders_first_score(event)
    assert workings.call_count == 1
    Scarcity.objects.update(balancing_ratio=1)
    assert alders_first_score(event) == 10  # 110 MW less all of 100
