from decimal import Decimal

import pytest
from django.db.models import Sum
from pytest_django.asserts import assertContains

from portal.append_only import AppendOnlyError
from portal.market.models import ObligationEntry, Period
from portal.workflow.models import AuditEntry, Decision, Revision
from tests.world import MARKET


@pytest.mark.parametrize("model", [ObligationEntry, AuditEntry, Revision, Decision])
def test_ledgers_and_evidence_only_grow(world, model):
    world.approved_bilateral()
    row = model.objects.first()
    for change in (row.save, row.delete, model.objects.all().delete, lambda: model.objects.update(id=0)):
        with pytest.raises(AppendOnlyError):
            change()


def test_the_database_sums_decimals_exactly(world):
    world.load_tables(obligations=[*MARKET["obligations"], *["A,2023-06,2023-06,monthly_auction,0.1"] * 3])
    total = ObligationEntry.objects.filter(source="monthly_auction").aggregate(mw=Sum("mw"))["mw"]
    assert repr(total) == "Decimal('0.300')"


@pytest.mark.parametrize(("value", "error"), [(0.1, TypeError), (Decimal("0.0001"), ValueError)])
def test_a_float_or_a_lost_decimal_never_reaches_the_database(world, value, error):
    with pytest.raises(error):
        Period.objects.update(starting_price=value)


def test_the_audit_trail_says_who_did_what(world, api, page):
    deal = world.approved_bilateral()
    trail = api(world.auditor).get("/api/v1/audit/", {"q": str(deal)}).data["results"]
    assert [(entry["by"], entry["action"]) for entry in reversed(trail)] == [
        ("The seller", "Submitted for confirmation"),
        ("The buyer", "Confirmed"),
        ("The reviewer", "Approved"),
    ]
    assertContains(page(world.auditor).get("/audit/"), deal.get_absolute_url(), count=3)
