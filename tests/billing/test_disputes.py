from datetime import date
from decimal import Decimal

import pytest
from pytest_django.asserts import assertContains

from portal.dates import eastern_time
from portal.tables.faults import BadInput
from portal.workflow.services import make_move
from settlement.billing.models import Adjustment
from settlement.disputes.models import Dispute
from settlement.disputes.services import open_dispute, report_meter_error
from settlement.disputes.workflow import DISPUTES, METER_ERRORS
from settlement.runs.models import Run
from tests.bilaterals.helpers import EVENT, JULY, refused
from tests.billing.helpers import adjustments, at, issue, pay, upload
from tests.world import JULY_10, JUNE, SECOND

CLAIM = {"error": "The reading at 17:05 was 80 MW.", "contact": "desk@example.com"}
NOVEMBER_1 = at(11, 1)
CORRECTED = "2023-06-12 17:05,A,80"


@pytest.fixture
def line(world, time_machine):
    world.load_tables(**EVENT)
    june = issue(world, JUNE)
    pay(world, june["LOAD"])
    time_machine.move_to(JULY_10, tick=False)
    return june["GEN"].lines.get(item="performance_payment")


def dispute(world, line, now=JULY_10):
    return open_dispute(actor=world.seller, line=line, amount=Decimal(1000), now=now, **CLAIM)


def uphold(world, request, granted=1000, is_advance=False):
    answers = {"granted": Decimal(granted), "is_advance": is_advance}
    return make_move(
        DISPUTES, request, "uphold", actor=world.settlements, reason="Agreed", answers=answers, now=JULY_10
    )


def test_through_the_api_an_upheld_dispute_is_on_the_next_statement(world, line, api):
    created = api(world.seller).post("/api/v1/disputes/", {"line": line.pk, "amount": "1000", **CLAIM}).data
    decision = {"move": "uphold", "reason": "In part", "answers": {"granted": "750", "is_advance": False}}
    assert api(world.seller).post(f"/api/v1/disputes/{created['id']}/moves/", decision).status_code == 403
    assert api(world.settlements).post(f"/api/v1/disputes/{created['id']}/moves/", decision).data["state"] == "upheld"
    july = issue(world, JULY)
    assert (adjustments(july["GEN"]), july["GEN"].total, july["ISO"].total) == ([("dispute", 750)], 200_750, -750)


def test_it_starts_from_the_statement_and_needs_the_amount_the_error_and_a_contact(world, line, page):
    client, url = page(world.seller), f"/disputes/new/line/{line.pk}/"
    assertContains(client.get(line.run.statements.get(participant="GEN").get_absolute_url()), url)
    assert set(client.post(url, {}).context["form"].errors) == {"amount", "error", "contact"}
    client.post(url, {"amount": "$1,000", **CLAIM})
    assert Dispute.objects.get().summary().startswith("$1,000.00 of Capacity performance payment")


def test_another_companys_line_cannot_be_disputed(world, line, api):
    assert api(world.buyer).post("/api/v1/disputes/", {"line": line.pk, "amount": "1", **CLAIM}).status_code == 400


def test_it_is_made_within_three_months_and_once(world, line):
    last_moment = eastern_time(date(2023, 10, 10), 23, 59)
    with refused("The deadline passed"):
        dispute(world, line, last_moment + SECOND)
    dispute(world, line, last_moment)
    with refused("is still open"):
        dispute(world, line)


def test_no_more_is_granted_than_was_claimed_and_a_rejection_adjusts_nothing(world, line):
    request = dispute(world, line)
    with refused("no more than the amount in dispute"):
        uphold(world, request, 1001)
    make_move(DISPUTES, request, "reject", actor=world.settlements, reason="It was 70 MW", now=JULY_10)
    assert not Adjustment.objects.exists()


def test_an_advance_is_taken_back_when_the_resettlement_pays_the_same_money(world, line):
    uphold(world, dispute(world, line), is_advance=True)
    upload(world.seller, "performance", CORRECTED)
    world.issue(world.run(), acknowledge_warnings=True)
    own = Adjustment.objects.filter(participant="GEN").exclude(item="performance_balancing")
    assert [(each.kind, each.amount) for each in own] == [("dispute", 1000), ("resettlement", 1000), ("dispute", -1000)]


def report(world, now=NOVEMBER_1, **answers):
    """June closed on 9 October. 36 days before that is 3 September."""
    usual = {"month": JUNE, "data": "direct", "resource": "A", "is_telemetry": False, **CLAIM}
    return report_meter_error(actor=world.seller, now=now, **usual | answers)


@pytest.mark.parametrize(
    ("answers", "refusal"),
    [
        ({"error_mwh": 1000}, None),
        ({"error_mwh": 999}, "1,000 MWh or more"),
        ({"reported_on": date(2023, 9, 3)}, None),
        ({"reported_on": date(2023, 9, 4)}, "by 3 Sep 2023"),
        ({"data": "profiled", "reported_on": date(2023, 10, 7)}, None),
        ({"data": "profiled", "reported_on": date(2023, 10, 8)}, "by 7 Oct 2023"),
        ({"data": "peak", "peak_error_mw": Decimal(5)}, None),
        ({"data": "peak", "peak_error_mw": Decimal("4.999"), "error_mwh": 5000}, "5 MW or more"),
        ({"error_mwh": 1000, "is_telemetry": True}, "telemetry cannot be corrected"),
        ({"error_mwh": 1000, "resource": "B"}, "leads no resource 'B'"),
        ({"error_mwh": 1000, "now": at(10, 9)}, "not closed to corrections"),
    ],
)
def test_a_meter_data_error_must_pass_the_tariffs_tests(world, line, answers, refusal):
    if refusal:
        with refused(refusal):
            report(world, **answers)
    else:
        assert report(world, **answers).state == "submitted"


def test_once_upheld_it_reopens_that_resources_month_until_the_data_are_due(world, line, api):
    """October's statement is issued on 10 November, so requests end on 10 December and data on 24 January."""
    issue(world, JUNE.plus(4))
    with refused("The deadline passed at 10 Dec 2023"):
        report(world, at(12, 11), error_mwh=1000)
    request = report(world, at(12, 10), error_mwh=1000)
    notice = world.buyer.notices.get(subject__startswith="Notice of Meter Data Error")
    assert "Alpha" not in notice.subject + notice.body
    make_move(METER_ERRORS, request, "uphold", actor=world.settlements, reason="It qualifies", now=at(12, 12))
    [listed] = api(world.seller).get("/api/v1/meter-data-errors/").json()["results"]
    assert listed["data_due"] == "2024-01-24T23:59:00-05:00"
    for actor, row, now in (
        (world.buyer, "2023-06-12 17:05,B,1", at(12, 13)),
        (world.seller, CORRECTED, at(1, 25, 2024)),
    ):
        with pytest.raises(BadInput, match="whose data closed"):
            upload(actor, "performance", row, now=now)
    assert upload(world.seller, "performance", CORRECTED, now=at(1, 24, 2024))[0][0].changed == 1
    assert Run.objects.filter(month=JUNE).exclude(previous=None).count() == 1


def test_an_advance_is_taken_back_only_as_far_as_the_resettlement_pays(world, line):
    uphold(world, dispute(world, line), is_advance=True)
    upload(world.seller, "performance", "2023-06-12 17:05,A,73")
    world.issue(world.run(), acknowledge_warnings=True)
    assert [each.amount for each in Adjustment.objects.filter(kind="dispute")] == [1000, -300]


def test_nothing_is_advanced_that_a_resettlement_has_paid(world, line):
    request = dispute(world, line)
    upload(world.seller, "performance", CORRECTED)
    world.issue(world.run(), acknowledge_warnings=True)
    with refused(r"already changed this line by \$1,000.00"):
        uphold(world, request, is_advance=True)
