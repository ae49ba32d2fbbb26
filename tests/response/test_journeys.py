"""From an event or an offer, through the meter data, to the statement."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from pytest_django.asserts import assertContains

from portal import clock
from portal.dates import Month, eastern_time
from portal.errors import Refusal
from portal.tables.faults import BadInput
from portal.tables.sources import sheets_in
from portal.web.registry import todos_for
from portal.workflow.jobs import run_job
from portal.workflow.models import Job
from settlement.billing.models import Adjustment
from settlement.disputes.services import open_dispute
from settlement.files.market import engine_input, read_market
from settlement.forecasts.selectors import estimate
from settlement.inputs.services import export_market, load_market
from settlement.load_response.enrolling import end_enrolment
from settlement.load_response.models import DayAheadOffer, Reduction
from settlement.rules.engine import settle
from settlement.runs.saved import replay
from settlement.runs.selectors import needs_resettling
from tests.billing.helpers import at, file_of, upload
from tests.markets import read
from tests.response.provider import Provider, days_before, meter_file
from tests.world import JULY_10, JUNE, MARKET

pytestmark = pytest.mark.slow

DAY = date(2023, 6, 14)
TWO, FOUR = eastern_time(DAY, 14), eastern_time(DAY, 16)
HOUR = timedelta(hours=1)


def dips(start):
    """From 2 MW to 1.2, for the two hours."""
    return "1.2" if TWO <= start < FOUR else 2


@pytest.fixture
def mill(world, provider, time_machine):
    """With three weeks of meter data, two days before the event."""
    world.load_tables(network_loads=["LOAD,All,2023-06,2024-05,900"])
    asset = provider.enrol(kw=250)
    time_machine.move_to(at(6, 12), tick=False)
    provider.upload(asset, days_before(date(2023, 6, 12), 21), 2)
    return asset


def load_prices(world, real_time=600, day_ahead=""):
    upload(
        world.settlements,
        "zonal_prices",
        *(f"{hour.isoformat()},ct,{day_ahead},{real_time}" for hour in (TWO, TWO + HOUR)),
    )


def paid(lines, item="response_payment"):
    return sum(line.amount for line in lines if line.item == item)


def test_an_event_is_announced_measured_billed_and_explained(world, provider, mill, time_machine, api, page):
    time_machine.move_to(TWO - timedelta(minutes=33), tick=False)
    declared = api(world.reviewer).post(
        "/api/v1/response-events/", {"programme": "thirty_minute", "block": 1, "end": FOUR}
    )
    assert declared.data["start"] == "2023-06-14T14:00:00-04:00"
    assert "Reduce from 14 Jun 2023, 14:00 ET to 14 Jun 2023, 16:00 ET" in world.seller.notices.first().body
    assert not world.buyer.notices.exists()
    assert paid(estimate(world.seller, JUNE).lines) == 0

    time_machine.move_to(at(6, 15), tick=False)
    [todo] = [todo for todo in todos_for(world.seller, clock.now()) if "meter data for 14 Jun" in todo.detail]
    assert todo.due == eastern_time(date(2023, 6, 16), 12)
    sent = api(world.seller).post(
        "/api/v1/response-assets/upload/", {"file": file_of(meter_file(mill.code, [DAY], dips))}, format="multipart"
    )
    run_job(sent.data["id"])
    assert Job.objects.get().message == "Meter data for 1 day of 1 asset are loaded."
    found = api(world.seller).get(f"/api/v1/response-assets/{mill.pk}/baseline/?day={DAY}").data
    assert list(found["intervals"][14 * 12].values())[1:] == ["2.000", "2.000", "1.200", "0.800"]
    assert [(day["is_used"], day["flaw"]) for day in found["days"][1:3]] == [(False, "Meter data missing"), (True, "")]
    assertContains(page(world.seller).get(f"/load-response/events/{declared.data['id']}/"), "24 of 24")
    assertContains(
        page(world.seller).get(f"/load-response/assets/{mill.pk}/baseline/?day={DAY}"), "average of 10 like days"
    )
    downloaded = (
        api(world.seller).get(f"/api/v1/response-assets/{mill.pk}/meter-data/?month=2023-06").getvalue().decode()
    )
    assert f"2023-06-14T14:00-04:00,{mill.code},1.200" in downloaded

    load_prices(world)
    statements = world.issue(acknowledge_warnings=True)
    line = statements["GEN"].lines.get(item="response_payment")
    assert (line.amount, paid(statements["LOAD"].lines, "response_charge")) == (960, -960)
    assert sum(statement.total for statement in statements.values()) == 0
    for text in ("0.8 × max(600; 500) + 0.8 × max(600; 500)", "Adjusted baseline", "26 May 2023, 30 May 2023"):
        assertContains(page(world.seller).get(line.get_absolute_url()), text)
    assert replay(line.run).matches
    with line.run.inputs.open("rb") as file:
        saved = read_market(sheets_in("inputs.zip", file.read()))
    exported = read_market(sheets_in("market.zip", export_market(actor=world.settlements)))
    assert [paid(settle(engine_input(market), JUNE).lines) for market in (saved, exported)] == [960, 960]
    assert load_market(exported, actor=None, now=JULY_10, replace=True) == []


def test_an_events_assets_come_a_page_at_a_time_and_export_whole(world, provider, mill, page, monkeypatch):
    monkeypatch.setattr("settlement.load_response.views.programme.ASSETS_SHOWN", 1)
    quarry = provider.enrol(name="Quarry", account="2")
    client, url = page(world.reviewer), provider.declare(TWO, FOUR).get_absolute_url()
    pages = [client.get(f"{url}?{query}").getvalue().decode() for query in ("", "page=2", "export=csv")]
    shown = [[str(asset) in text for asset in (mill, quarry)] for text in pages]
    assert shown == [[True, False], [False, True], [True, True]]


def test_a_corrected_history_remeasures_and_later_changes_leave_the_month_alone(world, provider, mill, time_machine):
    time_machine.move_to(at(7, 10), tick=False)
    provider.declare(TWO, FOUR)
    provider.upload(mill, [DAY], dips)
    load_prices(world)
    world.issue(acknowledge_warnings=True)
    provider.declare(at(7, 5), at(7, 5) + HOUR)
    provider.upload(mill, [date(2023, 7, 5)], 1)
    end_enrolment(actor=world.seller, asset=mill, last_day=date(2023, 7, 20), now=clock.now())
    assert not needs_resettling(JUNE)

    # One day in ten was 1 MW higher in the afternoon.
    provider.upload(mill, [date(2023, 6, 9)], lambda start: 3 if start.hour >= 18 else None)
    assert paid(world.run().lines.all()) == 1080
    time_machine.move_to(at(11, 1), tick=False)
    with pytest.raises(Refusal, match="closed to corrections") as refusal:
        provider.upload(mill, [date(2023, 6, 9), DAY], 0)
    assert str(refusal.value).count("closed to corrections") == 2


def test_changing_or_cancelling_an_event_remeasures_and_tells(world, provider, mill, time_machine, api):
    time_machine.move_to(at(6, 15), tick=False)
    provider.upload(mill, [DAY], dips)
    url, staff = f"/api/v1/response-events/{provider.declare(TWO, FOUR).pk}/", api(world.reviewer)
    assert staff.post(f"{url}end/", {"end": TWO + HOUR}).status_code == 200
    assert Reduction.objects.count() == 12
    assert staff.post(f"{url}cancel/", {"reason": "The wrong day"}).status_code == 204
    assert not Reduction.objects.exists()
    assert "The wrong day" in world.seller.notices.order_by("id").last().body


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"issued_at": TWO - timedelta(minutes=29)}, "allows the programme's notice"),
        ({"programme": "two_hour"}, "allows the programme's notice"),
        ({"programme": "price", "forecast_price": Decimal("99.99")}, "forecast price of at least"),
        ({"load_zone": "ct", "block": 1}, "give a Load Zone or a block"),
        ({"load_zone": "me"}, "would call no enrolled asset"),
    ],
)
def test_an_event_that_breaks_a_rule_is_refused(provider, mill, time_machine, terms, cause):
    time_machine.move_to(at(6, 15), tick=False)
    with pytest.raises(Refusal, match=cause):
        provider.declare(TWO, FOUR, **terms)


def test_an_offer_clears_when_the_prices_come_and_its_deviation_is_billed(world, provider, mill, time_machine, api):
    offer = {"asset": mill.pk, "start": TWO, "end": FOUR, "mw": "0.25", "price": "150"}
    assert [row["outcome"] for row in api(world.seller).post("/api/v1/response-offers/", offer).data] == [
        "Awaiting prices"
    ] * 2
    upload(world.settlements, "zonal_prices", f"{TWO.isoformat()},ct,160", f"{(TWO + HOUR).isoformat()},ct,140")
    assert [line.rpartition(": ")[2] for line in world.seller.notices.order_by("id").last().body.splitlines()] == [
        "cleared",
        "not cleared",
    ]
    assert api(world.seller).delete(f"/api/v1/response-offers/{DayAheadOffer.objects.first().pk}/").status_code == 400

    time_machine.move_to(at(6, 15), tick=False)
    provider.upload(mill, [DAY], dips)
    upload(world.settlements, "zonal_prices", f"{TWO.isoformat()},ct,160,100")
    lines = world.run().lines.all()
    assert (paid(lines, "day_ahead_payment"), paid(lines, "day_ahead_deviation")) == (40, 55)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"price": "49.99"}, r"from \$50.00 to \$1,000.00"),
        ({"price": "1000.01"}, r"from \$50.00 to \$1,000.00"),
        ({"mw": "0.099"}, "from 0.100 MW to the 0.250 MW"),
        ({"mw": "0.251"}, "from 0.100 MW to the 0.250 MW"),
        ({"start": at(6, 12) + 4 * HOUR}, "The deadline passed at 11 Jun 2023, 12:00 ET"),
        ({"start": at(6, 17)}, "needs a Saturday baseline"),
        ({"hours": 11}, "same day"),
    ],
)
def test_an_offer_that_breaks_a_rule_is_refused(provider, mill, terms, cause):
    with pytest.raises(Refusal, match=cause):
        provider.offer(mill, **{"start": TWO, "mw": "0.2"} | terms)


def test_a_curtailment_needs_notice_has_a_limit_and_withdraws_offers(world, provider, mill, api):
    provider.offer(mill, at(6, 20), mw="0.2")
    for kind, first, days, cause in (
        ("scheduled", date(2023, 6, 18), 1, "needs seven days' notice"),
        ("scheduled", date(2023, 6, 19), 15, "15 scheduled days in 2023-24"),
        ("forced", date(2023, 6, 9), 1, "starts from 10 Jun 2023 to today"),
    ):
        with pytest.raises(Refusal, match=cause):
            provider.curtail(mill, kind, first, days)
    days = {"asset": mill.pk, "kind": "scheduled", "first_day": "2023-06-19", "last_day": "2023-07-02"}
    recorded = api(world.seller).post("/api/v1/curtailments/", days).data
    assert not DayAheadOffer.objects.exists()
    with pytest.raises(Refusal, match="is curtailed on 20 Jun"):
        provider.offer(mill, at(6, 20), mw="0.2")
    assert api(world.seller).delete(f"/api/v1/curtailments/{recorded['id']}/").status_code == 204
    assert provider.offer(mill, at(6, 20), mw="0.2")


def test_late_reporting_is_paid_by_the_resettlement_and_cannot_be_disputed(world, provider, time_machine):
    world.load_tables(network_loads=["LOAD,All,2023-06,2024-05,900"])
    shop = provider.enrol("price", late_reporting=True)
    time_machine.move_to(at(7, 1), tick=False)
    provider.declare(TWO, FOUR, "price", forecast_price=Decimal(100))
    provider.upload(shop, [*days_before(DAY, 21), DAY], dips)
    load_prices(world, real_time=60)
    assert paid(world.issue()["GEN"].lines) == 0

    world.issue(world.run(), now=at(10, 12))
    adjustment = Adjustment.objects.get(item="response_payment")
    assert adjustment.amount == 160
    world.issue(world.run(Month("2023-10")), now=at(11, 13), acknowledge_warnings=True)
    with pytest.raises(Refusal, match="has waived"):
        open_dispute(
            actor=world.seller,
            adjustment=Adjustment.objects.get(pk=adjustment.pk),
            amount=Decimal(1),
            error="Low",
            contact="Us",
            now=at(11, 14),
        )


def test_the_reduction_reaches_the_resources_score_and_the_fee_reaches_the_iso(world, provider, time_machine):
    scarcity = [f"{TWO.isoformat()},ten_minute,,0,,1"]
    world.load_tables(resources=[*MARKET["resources"], "2023-24,D,Demand,GEN,ROP,active_demand,9,9"], scarcity=scarcity)
    time_machine.move_to(at(6, 1), tick=False)
    asset = provider.enrol(kw=250, capacity_resource="D", is_market_participant=False)
    time_machine.move_to(at(7, 1), tick=False)
    provider.declare(TWO, FOUR)
    provider.upload(asset, [*days_before(DAY, 21), DAY], dips)
    load_prices(world)
    statements = world.issue(acknowledge_warnings=True)
    # 0.8 MW × 1.08, at $100.
    assert statements["GEN"].lines.get(resource="D", item="performance_payment").amount == Decimal("86.40")
    assert (paid(statements["GEN"].lines, "response_fee"), statements["ISO"].total) == (-500, 500)


def test_meter_data_are_only_for_ones_own_assets_and_past_intervals(world, provider, mill):
    with pytest.raises(BadInput, match=f"there is no metered asset '{mill.code}' here"):
        Provider(world, world.buyer).upload(mill, [date(2023, 6, 1)], 1)
    with pytest.raises(BadInput, match="this interval has not ended"):
        provider.upload(mill, [date(2023, 6, 12)], 1)
    assert provider.upload(mill, [date(2023, 6, 1)], 2) == ["The portal already holds these readings. Nothing changed."]
    _, gaps, high = provider.upload(mill, [date(2023, 6, 12)], lambda start: 2000 if start < at(6, 12) else None)
    assert "an interval missing" in gaps
    assert "are they in MW?" in high


def test_nothing_is_chosen_after_the_event_is_known(world, provider, mill, time_machine):
    time_machine.move_to(FOUR + HOUR, tick=False)
    provider.declare(TWO, FOUR)
    with pytest.raises(Refusal, match="already been called on that day"):
        provider.curtail(mill, "forced", DAY)
    assert provider.enrol(account="2").first_day == date(2023, 6, 15)


def test_a_load_cannot_change_the_terms_of_a_closed_month(world, provider, mill, time_machine):
    world.issue()
    with pytest.raises(BadInput, match="changes June 2023"):
        load_market(read(MARKET, response_terms=["2023-01,,,,,900"]), actor=world.settlements, now=at(11, 1))
    upload(world.settlements, "cost_bases", "2023-06,LOAD,ct,,,900")
    assert not needs_resettling(JUNE)
