from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import connection, transaction

from portal.accounts.models import Organisation
from portal.accounts.selectors import prepared_for_reader
from portal.market.models import Resource, Window
from portal.prepared import prepared
from portal.workflow.services import lock
from tests.world import CLOSE, SECOND


@prepared
def companies_called(keys):
    return Organisation.objects.filter(pk__in=keys).values_list("name", flat=True)


@pytest.mark.parametrize("unknown", [0, 1, 3, 62, 63])
def test_a_collection_of_any_length_finds_each_row_once(world, unknown):
    others = [f"nobody {number}" for number in range(unknown)]
    assert companies_called([*others, "GEN", "GEN2"]) == ["Alpha Power", "Bravo Power"]
    assert companies_called([*others, "OUT", "LOAD"]) == ["Charlie Electric", "Outside Energy"]
    assert companies_called(others) == []


def test_it_is_built_once_and_sees_later_writes(world):
    builds = []

    @prepared
    def resources(code):
        builds.append(code)
        return Resource.objects.filter(code=code, period="2023-24").select_related("participant")

    assert [(row.summer_mw, row.participant.name) for row in resources("A")] == [(120, "Alpha Power")]
    Resource.objects.filter(code="B").update(name="Birch Two")
    assert ([row.name for row in resources("B")], len(builds)) == (["Birch Two"], 1)


def test_text_stays_text_whether_given_or_constant(world):
    Organisation.objects.create(pk="O'%s", name="100% $1")

    @prepared
    def found(key):
        return Organisation.objects.filter(name__startswith="100% $1", pk=key).values_list("pk", flat=True)

    assert (found("O'%s"), found("' OR 1=1 --")) == (["O'%s"], [])


def test_times_and_none_mean_what_they_do_in_any_query(world):
    Window.objects.create(kind="auction", period_id="2023-24", closes_at=CLOSE + timedelta(days=1))

    @prepared
    def windows(opens_at, closes_after):
        found = Window.objects.filter(period="2023-24", opens_at=opens_at, closes_at__gte=closes_after)
        return found.values_list("closes_at", flat=True)

    opens_at = world.window.opens_at
    assert windows(opens_at, CLOSE) == [datetime(2023, 5, 20, 21, tzinfo=UTC)]
    assert windows(opens_at, CLOSE + SECOND) == []
    assert windows(None, CLOSE) == [datetime(2023, 5, 21, 21, tzinfo=UTC)]


def test_it_outlasts_a_rollback_and_a_new_connection(committed_world):
    @prepared
    def named(key):
        return Organisation.objects.filter(pk=key).values_list("name", flat=True)

    with transaction.atomic():
        assert named("GEN") == ["Alpha Power"]
        transaction.set_rollback(True)
    assert named("GEN2") == ["Bravo Power"]
    connection.close()
    assert named("OUT") == ["Outside Energy"]


def test_one_statement_shows_each_company_its_own_rows(world):
    own = prepared_for_reader(lambda user: Resource.objects.visible_to(user).values_list("code", flat=True))
    readers = (world.seller, world.buyer, world.load, world.auditor, world.administrator)
    assert [own(reader) for reader in readers] == [["A"], ["B"], [], ["A", "B"], []]


def test_a_value_that_only_its_column_can_convert_takes_the_usual_way(world):
    of_size = prepared(lambda mw: Resource.objects.filter(summer_mw=mw).values_list("code", flat=True))
    numbered = prepared(lambda key: Resource.objects.filter(pk=key))
    assert (of_size(Decimal(80)), numbered(0), numbered(2**70)) == (["B"], [], [])


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no row locks")
def test_a_lock_always_needs_a_transaction(committed_world):
    deal = committed_world.bilateral()
    with transaction.atomic():
        assert lock(deal) == deal
    with pytest.raises(transaction.TransactionManagementError):
        lock(deal)
