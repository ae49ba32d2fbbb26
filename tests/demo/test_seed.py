from datetime import date, timedelta

import pytest
from django.apps import apps
from django.db.models import Max
from pytest_django.asserts import assertContains, assertNotContains

from auctions.forward.models import ForwardAuction
from auctions.reconfiguration.models import Reconfiguration
from demo.models import Demo
from demo.personas import PERSONAS
from demo.seed import seed
from portal import clock
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_time
from portal.errors import Refusal
from portal.market.models import Resource, Window
from portal.workflow.models import AuditEntry, Job
from portal.workflow.waiting import review_queue
from qualification.assurance.models import Account
from qualification.monitoring.models import Commitment
from qualification.postings.models import Posting
from settlement.bilaterals.models import Bilateral, Kind
from settlement.billing.models import Statement
from settlement.runs.models import Line
from settlement.runs.selectors import months_due
from tests.demo.repeats import api_lists_that_query_more_for_more_rows, pages_that_repeat_a_query
from tests.world import MAY

ITEMS_OF_2009 = {
    "availability_penalty",
    "availability_credit",
    "demand_penalty",
    "demand_incentive",
    "demand_penalty_credit",
    "export_load_charge",
}
# A record that its own company left or gave up shows nothing new, so these need only appear in some workflow.
COMMONPLACE = {"draft", "withdrawn", "lapsed"}
NEVER_SEEN = {"new", "discarded"}
NOT_SEEDED = {
    # The visitor brings these about.
    "base.Auction": {"cleared", "finished", "cancelled"},
    "availability.Finding": {"submitted", "lifted", "handed_over"},
    "load_response.PilotOffer": {"oversize", "passed_over", "opted_out", "rejected"},
    "offers.Composite": {"rejected"},
    "deposits.Invoice": {"cancelled"},
    "monitoring.Commitment": {"void"},
    # It lasts only until staff notify it.
    "entries.Entry": {"computed"},
}


def states_that_no_record_has():
    lacking, seen = {}, set()
    for model in set(apps.get_models()) - {Job}:  # a job's state is the worker's doing
        if "State" in dir(model) and "state" in {field.name for field in model._meta.local_fields}:
            held = set(model.objects.values_list("state", flat=True))
            lacking[model._meta.label] = set(model.State.values) - held - COMMONPLACE - NEVER_SEEN
            seen |= held
    return {name: states for name, states in {**lacking, "anywhere": COMMONPLACE - seen}.items() if states}


@pytest.fixture
def demo_mode(settings):
    settings.DEMO, settings.CLOCK = True, "demo.clock.now"


@pytest.mark.slow
@pytest.mark.parametrize(
    "now",
    [eastern_time(date(2027, 7, 1)), eastern_time(date(2027, 6, 1)), eastern_time(date(2028, 2, 29), 23, 59)],
    ids=str,
)
def test_whatever_the_date_every_state_is_shown_windows_are_open_and_past_months_have_statements(db, now, caplog):
    seed(now)
    assert [record.getMessage() for record in caplog.records if record.levelname == "ERROR"] == []
    assert states_that_no_record_has() == NOT_SEEDED
    assert not Job.objects.unfinished().exists()
    queue = review_queue(User.objects.get(username="auditor"), now)
    assert [item.due for item in queue] == [item.step.due(item.record) for item in queue]
    assert Commitment.objects.get(proposal__project__name="Curlew Point Station").state == "monitored"
    assert Line.objects.filter(item__contains="forfeit").exists()
    today, open_kinds = Month.of(now), {"monthly_bilateral", "third_annual_bilateral", "show_of_interest"}
    assert {window.kind for window in Window.objects.open_at(now)} == open_kinds
    assert Window.objects.not_closed_at(now).filter(kind__in=["renewable", "retirement"]).count() == 3
    assert Posting.objects.values("kind").distinct().count() == len(Posting.Kind)
    issued = {"2017-07", "2017-08", "2017-09", *today.plus(-6).through(today.plus(-2))}
    assert set(Statement.objects.values_list("month", flat=True)) == issued
    assert months_due(now) == [today.plus(-1)]
    assert set(Line.objects.values_list("item", flat=True)) >= ITEMS_OF_2009
    responded = Line.objects.filter(run__month=today.plus(-2), section__startswith="III.E")
    assert responded.values("item").order_by().distinct().count() == 12
    assert set(Bilateral.objects.values_list("state", flat=True)) == set(Bilateral.State) - {"new"}
    assert set(Bilateral.objects.values_list("kind", flat=True)) == set(Kind)
    assert set(ForwardAuction.objects.values_list("state", flat=True)) == {"planned", "running", "approved"}
    assert Reconfiguration.objects.filter(month=today.plus(2), opens_at__lt=now, state="running").exists()
    assert Reconfiguration.objects.get(month=today).state == "approved"
    assert sorted(account.state for account in Account.objects.exclude(state="good")) == ["short", "suspended"]
    assert Resource.objects.filter(period=today.period).count() == 250
    assert AuditEntry.objects.aggregate(latest=Max("at"))["latest"] <= now


@pytest.mark.slow
def test_each_role_is_one_click_away_and_staff_can_move_the_clock(db, demo_mode, client, time_machine, api, page):
    time_machine.move_to(MAY, tick=False)
    seed(MAY)
    assert {persona.role for persona in PERSONAS} == set(Role)
    for persona in PERSONAS:
        assertContains(
            client.post("/demo/sign-in/", {"username": persona.username}, follow=True), persona.role.label.lower()
        )

    users = {user.username: api(user) for user in User.objects.all()}
    for records in (
        "proposals",
        "de-list-bids",
        "composite-offers",
        "deposits",
        "collateral",
        "awards",
        "progress-reports",
        "auction-resources",
        "reconfiguration-resources",
        "bilaterals",
        "statements",
        "adjustments",
        "payments",
        "disputes",
        "meter-data-errors",
        "measurement-reports",
        "poor-performers",
        "enrolments",
        "response-assets",
        "response-offers",
        "curtailments",
        "pilot-offers",
    ):
        counts = [users[name].get(f"/api/v1/{records}/").data["count"] for name in ("outsider", "auditor")]
        assert counts[0] == 0 < counts[1]

    for name in ("auditor", "reviewer", "trader"):
        client = page(User.objects.get(username=name))
        assert (pages_that_repeat_a_query(client), api_lists_that_query_more_for_more_rows(client)) == ({}, {})

    moves = [("auditor", 1, 403), ("reviewer", -1, 400), ("reviewer", 40, 200)]
    for name, days, status in moves:
        assert users[name].post("/api/v1/demo/clock/", {"to": MAY + timedelta(days=days)}).status_code == status
    assert clock.now() == MAY + timedelta(days=40)


def test_the_demo_refuses_a_database_with_real_accounts(world):
    with pytest.raises(Refusal, match="real accounts"):
        seed(MAY)


@pytest.mark.parametrize("setting", [False, True])
def test_one_click_sign_in_needs_both_demo_mode_and_a_demo_database(world, client, settings, setting):
    settings.DEMO = setting
    if not setting:
        Demo.objects.create()
    assertNotContains(client.get("/accounts/login/"), 'value="auditor"')
    assert client.post("/demo/sign-in/", {"username": "auditor"}).status_code == 404
