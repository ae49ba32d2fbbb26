from datetime import date, timedelta
from decimal import Decimal

import pytest

from portal import clock
from portal.errors import Refusal
from portal.workflow.services import make_move
from portal.workflow.sweeps import make_due_moves
from settlement.load_response.models import PilotContract, PilotOffer
from settlement.load_response.pilot import PILOT_OFFERS, hold_draw
from tests.billing.helpers import at
from tests.world import JUNE


def draw(world, fills=False, **goals):
    return hold_draw(
        actor=world.reviewer,
        season=JUNE,
        goals={name: Decimal(mw) for name, mw in goals.items()},
        fills=fills,
        now=clock.now(),
    )


def move(offer, name, actor):
    return make_move(PILOT_OFFERS, offer, name, actor=actor, now=clock.now())


def offered(provider, count, mw=4, first=0, **terms):
    assets = (provider.enrol(kw=mw * 1000, account=str(first + number)) for number in range(count))
    return [provider.offer_to_pilot(asset, mw=mw, **terms) for asset in assets]


def test_the_draw_keeps_to_each_goal_and_to_50_mw(world, provider):
    offered(provider, 12)
    offered(provider, 2, first=20, category="weather")
    with pytest.raises(Refusal, match=r"more than the 50\.000 MW"):
        draw(world, load=40, weather=11)
    assert sorted(offer.category for offer in draw(world, load=10, weather=20)) == [
        "load",
        "load",
        "weather",
        "weather",
    ]
    assert draw(world, load=10) == []
    assert len(draw(world, fills=True)) == 8
    assert sum(contract.mw for contract in PilotContract.objects.all()) == 48
    assert PilotContract.objects.values_list("first_day", "last_day").distinct().get() == (
        date(2023, 6, 1),
        date(2023, 9, 30),
    )
    make_due_moves(at(6, 1))
    assert PilotOffer.objects.filter(state="passed_over").count() == 2


def test_5_mw_needs_the_isos_approval_first(world, provider, api):
    asset = provider.enrol(kw=5000)
    terms = {"asset": asset.pk, "season": "2023-06", "category": "load", "mw": "4.9", "is_in_forward_reserve": False}
    offer = api(world.seller).post("/api/v1/pilot-offers/", terms, format="json").data
    assert draw(world, load=50) == []
    api(world.reviewer).post(f"/api/v1/pilot-offers/{offer['id']}/moves/", {"move": "allow"})
    drawn = api(world.reviewer).post(
        "/api/v1/pilot-offers/draw/", {"season": "2023-06", "goals": {"load": "50"}}, format="json"
    )
    assert [row["state"] for row in drawn.data["results"]] == ["selected"]


@pytest.mark.parametrize(
    ("programme", "terms", "cause"),
    [
        ("two_hour", {}, "must be in 30-minute response"),
        ("thirty_minute", {"mw": "1.001"}, "within the 1.000 MW enrolled"),
        ("thirty_minute", {"is_in_forward_reserve": True}, "cannot also be in the Forward Reserve Auction"),
        ("thirty_minute", {"season": "2023-07"}, "2023-06 or 2023-10"),
    ],
)
def test_an_offer_that_breaks_a_rule_is_refused(provider, programme, terms, cause):
    with pytest.raises(Refusal, match=cause):
        provider.offer_to_pilot(provider.enrol(programme), **terms)


def test_opting_out_is_open_before_the_period_and_again_at_the_cap(world, provider, time_machine):
    early, late = offered(provider, 2)
    draw(world, load=50)
    move(early, "opt_out", world.seller)
    time_machine.move_to(at(6, 20), tick=False)
    for day in range(5, 10):
        with pytest.raises(Refusal, match="only 50 activations or 100 hours"):
            move(late, "opt_out", world.seller)
        provider.declare(at(6, day), at(6, day) + timedelta(hours=20), "pilot")
    assert "5 activations over 100 hours" in world.seller.notices.order_by("id").last().body
    move(late, "opt_out", world.seller)
    assert PilotContract.objects.get().last_day == date(2023, 6, 20)
