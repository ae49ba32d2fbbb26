from datetime import timedelta
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from pypdf import PdfReader
from pytest_django.asserts import assertContains, assertNotContains

from auctions.forward import bidding, rounds, services
from auctions.forward.models import Offer
from portal import clock
from portal.accounts.services import change_roles, invite
from portal.errors import Refusal
from portal.market.models import Period, Zone
from portal.web.registry import todos_for
from portal.workflow.services import make_move
from qualification.assurance.models import Account
from qualification.delists.models import Bid
from qualification.proposals.workflow import PROPOSALS
from tests.auctions.helpers import JULY, D, Floor, ledger, points
from tests.cycle import fresh, refused
from tests.world import all_at_once

pytestmark = pytest.mark.slow


def subjects(user):
    return " ".join(user.notices.values_list("subject", flat=True))


def test_the_forums_example_closes_in_round_six_at_six_fifty(floor, cycle):
    Period.objects.update(starting_price=D(15))
    floor.fleet(E=("GEN2", 23000, 23000))
    size = {"summer_mw": D(5000), "winter_mw": D(5000)}
    first, second = cycle.qualified(**size), cycle.qualified(who="buyer", queue_position=8, **size)
    floor.start(30000)
    told = [
        floor.play("9.50", first, second),
        floor.play("9.00", second, offers={first: [("9.25", 4500)]}),
        floor.play("8.00", first, offers={second: [("8.5", 4500)]}),
        floor.play("7.50", offers={first: [("7.9", 4000)], second: [("7.5", 4000)]}),
        floor.play("7.00", second, offers={first: [("7.2", 3750)]}),
        floor.play("6.00", offers={first: [("6.8", 3400), ("6.2", 3200)], second: [("6.5", 3600)]}),
    ]
    assert [(each.excess_mw, each.has_concluded) for (each,) in told] == [
        *((mw, False) for mw in (3000, 2500, 2000, 1000, 750)),
        (None, True),
    ]
    assert list(floor.auction.areas.values_list("price", "capacity_mw")) == [(D("6.5"), 30000)]
    floor.approve()
    assert ledger(JULY) == {("E", "fca", 6.5): 23000, (first.code, "fca", 6.5): 3400, (second.code, "fca", 6.5): 3600}


@pytest.fixture
def project(floor, cycle):
    """A project of 50 MW, in round 1 of an auction that needs 100 of 170 MW."""
    floor.fleet(A=("GEN", 40, 40), B=("GEN2", 80, 80))
    proposal = cycle.qualified()
    floor.start()
    floor.open(5)
    return proposal


def test_an_offer_is_taken_to_the_last_second_and_refused_after(floor, cycle, project):
    cycle.at(floor.round.closes_at)
    floor.offer(project, (9, 20))
    with refused("Offers are taken until"):
        floor.as_manager(rounds.close_round, auction=floor.auction, round=1)
    cycle.at(floor.round.closes_at, 1)
    with refused("Round 1 closed at", "III.13.2.3.2(g)"):
        floor.offer(project, (9, 0))
    assert floor.close()[0].excess_mw == 40
    first = floor.round
    floor.open(3, opens_at=clock.now() + timedelta(minutes=10))
    with refused("does not open until"):
        floor.offer(project)
    floor.round = first
    with refused("Round 1 is not open"):
        floor.offer(project)


def test_a_later_offer_replaces_an_earlier_and_a_repeat_adds_none(floor, project):
    receipts = [floor.offer(project, (9, mw)).receipt for mw in (20, 30, 30)]
    assert [receipt[-3:] for receipt in receipts] == ["1-1", "1-2", "1-2"]
    assert floor.close()[0].excess_mw == 50


def test_a_project_with_no_offer_is_warned_and_then_leaves(floor, world, project, page):
    assertContains(page(world.bidder).get(floor.auction.get_absolute_url()), "Offers still missing")
    assertNotContains(page(world.rival).get(floor.auction.get_absolute_url()), "Offers still missing")
    assert [todo.detail for todo in todos_for(world.bidder, clock.now())] == ["Make offers for 1 project in round 1"]
    assert floor.close()[0].excess_mw == 20
    floor.open(4)
    with refused("no capacity left"):
        floor.offer(project)


def test_existing_capacity_de_lists_only_below_the_threshold(floor, cycle):
    floor.fleet(A=("GEN", 40, 40), B=("GEN2", 80, 80))
    floor.start()
    floor.open("5.5")
    with refused("stays in by itself until the price is below", "$5.500"):
        floor.offer("A", ("5.5", 0))
    floor.close()
    floor.play(3, offers={"A": [(4, 0)]})
    assert (floor.entrant("A").cleared_mw, floor.prices()) == (20, {"Rest-of-Pool": 4})


def test_more_time_for_one_company_is_not_time_for_another(floor, world, project):
    floor.end()
    terms = {"auction": floor.auction, "round": 1, "minutes": 5, "reason": "Its line was down."}
    floor.as_manager(rounds.extend_round, company=world.bidder.organisation, **terms)
    floor.offer(project)
    with refused("Round 1 closed"):
        floor.offer("B", (5, 0))
    with refused("Offers are taken until"):
        floor.as_manager(rounds.close_round, auction=floor.auction, round=1)
    floor.as_manager(rounds.extend_round, **terms)
    assert floor.offer("B", (5, 70)).pairs == [(5, 70)]


def test_a_rounds_price_must_fall_and_one_round_runs_at_a_time(floor, project):
    with refused("Round 1 must be closed first"):
        floor.open(4)
    floor.close()
    with refused("below $5.000, and no lower than $0.000"):
        floor.open(5)


def test_only_a_bidder_of_the_company_makes_its_offers(floor, world, project):
    for actor in (world.seller, world.rival, world.manager):
        with pytest.raises(PermissionDenied):
            bidding.submit_offer(actor=actor, entrant=floor.entrant(project), round=1, pairs=None, now=clock.now())


def test_a_company_has_at_most_three_bidders(floor, world):
    admin = {"actor": world.security, "now": clock.now()}
    for person in (world.seller, world.viewer, world.viewer):
        change_roles(person=person, roles=["bidder"], **admin)
    with refused("has 3 bidders"):
        change_roles(person=world.security, roles=["security_administrator", "bidder"], **admin)
    with refused("has 3 bidders"):
        invite(organisation=world.security.organisation, email="fourth@example.com", roles=["bidder"], **admin)
    assert fresh(world.security).roles == ["security_administrator"]


def test_no_route_shows_a_bidder_anothers_offer(floor, world, project, page):
    floor.offer(project, ("9.137", 31), ("5.219", 0))
    floor.offer("A", ("5.301", 27))
    floor.as_manager(bidding.send_message, auction=floor.auction, company=project.company, text="Between us")
    pk, entrant, rival = floor.auction.pk, floor.entrant(project).pk, page(world.rival)
    shared = [f"/auctions/{pk}/{path}" for path in ("", "resources/", "resources/?q=Alpha", "messages/", "results/")]
    shared += [f"/api/v1/forward-auctions/{pk}/{path}" for path in ("", "rounds/", "messages/")]
    shared += ["/api/v1/auction-resources/", "/", "/notices/"]
    private = [
        f"/auctions/resources/{entrant}/",
        *(f"/api/v1/auction-resources/{entrant}/{p}" for p in ("", "offers/")),
    ]

    def check(*secrets):
        assert {rival.get(url).status_code for url in private} == {404}
        confirmation = PdfReader(BytesIO(rival.get(f"/auctions/{pk}/rounds/1/confirmation/").getvalue()))
        for text in (*(rival.get(url).content.decode() for url in shared), confirmation.pages[0].extract_text()):
            assert [secret for secret in ("9.137", "5.219", "5.301", "Between us", *secrets) if secret in text] == []

    check("Quillwort", "Unit A", "Alpha Power")
    floor.close()
    check("Quillwort", "Unit A", "Alpha Power")
    assert rival.get(f"/auctions/{pk}/results/filing/").status_code == 404
    assertContains(page(world.monitor).get(private[0]), "9.137")
    assertContains(page(world.bidder).get(f"/auctions/{pk}/messages/"), "Between us")


def test_a_confirmation_lists_the_offers_in_effect(floor, world, project, api):
    floor.offer(project, (9, 20))
    offer = floor.offer(project, (8, 30))
    response = api(world.viewer).get(f"/api/v1/forward-auctions/{floor.auction.pk}/confirmation/?round=1")
    text = " ".join(PdfReader(BytesIO(response.getvalue())).pages[0].extract_text().split())
    assert ("30.000 MW at $8.000" in text, offer.receipt in text, "$9.000" in text) == (True, True, False)


def test_an_offers_receipt_finds_it_for_its_company_alone(floor, world, project, api):
    receipt = floor.offer(project, (9, 20)).receipt
    own, other = (api(each).get("/api/v1/find/", {"q": receipt}).json() for each in (world.viewer, world.outsider))
    assert ([hit["name"] for hit in own["results"]], other["results"]) == ([f"Offer {receipt}"], [])


def test_a_mock_auction_needs_no_date_and_changes_nothing(floor, cycle):
    entries, proposal = floor.fleet(B=("GEN2", 80, 80)), cycle.qualified()
    accounts = list(Account.objects.values())
    floor.set_up(is_mock=True)
    floor.as_manager(services.start_auction, auction=floor.auction)
    floor.play(4, offers={proposal: [(6, 0)]})
    assert (fresh(floor.auction).state, floor.entrant(proposal).cleared_mw) == ("finished", 50)
    with refused("Finished"):
        floor.approve()
    assert (ledger(JULY), fresh(proposal).state, fresh(entries["B"]).fca_mw) == ({}, "qualified", None)
    assert (Zone.objects.filter(period="2027-28").count(), list(Account.objects.values())) == (0, accounts)


def test_a_mock_auction_gives_no_confidential_price_away(floor, cycle):
    units = floor.fleet(A=("GEN", 100, 100), B=("GEN2", 80, 80))
    cycle.bid(units["A"], "static", ("8.123", 100), is_rationable=True)
    floor.set_up(is_mock=True)
    floor.as_manager(services.start_auction, auction=floor.auction)
    assert floor.play(6)[0].excess_mw == 80


def test_nothing_outside_can_move_an_auction_that_is_under_way(floor, cycle):
    units, proposal = floor.fleet(A=("GEN", 40, 40)), cycle.qualified()
    bid = cycle.bid(units["A"], "export", (5, 10), interface="cross_sound")
    floor.start()
    floor.open(13)
    Period.objects.update(starting_price=D(10))
    with refused("has begun"):
        cycle.move(bid, "reject", "monitor", "Too late")
    with refused("has begun"):
        make_move(PROPOSALS, proposal, "exclude", actor=None, now=clock.now())
    floor.close()
    assert floor.prices() == {"Rest-of-Pool": 14}


def test_what_an_auction_needs_before_it_starts(floor, cycle):
    floor.fleet(B=("GEN2", 80, 80))
    proposal = cycle.qualified()
    floor.set_up()
    with refused("has its auction already"):
        floor.set_up()
    with refused("must wait until after “Forward Capacity Auction”"):
        floor.as_manager(services.start_auction, auction=floor.auction)
    cycle.at("auction", 1)
    floor.as_manager(services.start_auction, auction=floor.auction)
    with refused("has begun, and decides this"):
        cycle.clear(proposal, 50)
    with refused("Under way"):
        floor.as_manager(services.change_terms, auction=floor.auction, answers={"requirement_mw": D(1)})


def test_a_deposit_that_no_sweep_has_ruled_on_is_noted_and_then_checked_at_the_start(floor, cycle):
    floor.fleet(B=("GEN2", 80, 70))
    cycle.posts_collateral = False
    proposal = cycle.qualified()
    floor.set_up(requirement=200)
    cycle.at("auction", 1)
    notes = " ".join(services.start_notes(fresh(floor.auction)))
    assert "About 120 MW has qualified" in notes
    assert f"not yet found posted, and starting checks each: {proposal.name}" in notes
    with refused("is neither posted nor yet ruled out"):
        floor.as_manager(services.start_auction, auction=floor.auction)
    cycle.sweep()
    assert "not yet found posted" not in " ".join(services.start_notes(fresh(floor.auction)))
    floor.as_manager(services.start_auction, auction=floor.auction)
    assert [entrant.entry.code for entrant in floor.auction.entrants.all()] == ["B"]


def test_the_bids_that_hold_up_the_start_are_named_up_to_a_limit(floor, cycle, monkeypatch):
    monkeypatch.setattr(services, "MOST_NAMED", 1)
    units = floor.fleet(A=("GEN", 100, 100), B=("GEN", 60, 60))
    Bid.objects.filter(pk__in=[cycle.bid(unit, "static", (8, 10)).pk for unit in units.values()]).update(
        state=Bid.State.RELIABILITY_REVIEW
    )
    floor.set_up()
    cycle.at("auction", 1)
    with pytest.raises(Refusal, match=r"Unit B awaits a reviewer.*So does 1 other de-list bid"):
        floor.as_manager(services.start_auction, auction=floor.auction)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"curve_points": points((10, 3), (20, 4), (30, 0))}, "rises at 20.000 MW"),
        ({"curve_points": points((10, 3), (20, 1))}, "must fall to a price of zero"),
        ({"curve_points": points((10, 15), (20, 0))}, "passes the starting price"),
        ({"curve_points": points((10, 3), (20, 0), zone="Mars")}, "Mars is not a constrained zone"),
        ({"curve_points": points((10, 3), (20, 0), zone="ME")}, "must start at a price of zero"),
        ({"price_floor": D(3)}, "has no floor (III.13.2.7.3)"),
    ],
)
def test_terms_that_the_tariff_does_not_allow(floor, cycle, terms, words):
    cycle.constrain(me="export")
    with refused(words):
        floor.set_up(**terms)


def test_a_whole_auction_through_the_api(floor, cycle, world, api):
    floor.fleet(A=("GEN", 60, 60), B=("GEN2", 80, 80))
    cycle.at("auction", 1)
    manager, bidder, reviewer = map(api, (world.manager, world.bidder, world.reviewer))
    url = f"/api/v1/forward-auctions/{manager.post('/api/v1/forward-auctions/', {'period': '2027-28'}).data['id']}/"
    curve = [{"mw": 60, "price": 14}, {"mw": 200, "price": 0}]
    assert manager.patch(url, {"curve_points": curve}).status_code == 200
    assert bidder.post(f"{url}start/").status_code == 403
    started = manager.post(f"{url}start/")
    assert (started.status_code, started.data["state"]) == (202, "queued")
    world.finish_jobs()
    assert manager.get(f"/api/v1/jobs/{started.data['id']}/").data["state"] == "done"
    closes_at = manager.post(f"{url}rounds/", {"end_price": "4", "minutes": 10}).data["closes_at"]
    [own] = bidder.get("/api/v1/auction-resources/").data["results"]
    assert own["turn"] == {
        "round": 1,
        "highest_price": "5.499",
        "lowest_price": "4.000",
        "most_mw": "60.000",
        "deadline": closes_at,
        "is_missing": False,
    }
    offers = f"/api/v1/auction-resources/{own['id']}/offers/"
    assert (
        "more than the 60.000 MW"
        in bidder.post(offers, {"round": 1, "pairs": [{"price": 5, "mw": 61}]}).data["errors"]["pairs"][0]
    )
    assert bidder.post(offers, {"round": 1, "pairs": [{"mw": 50, "price": 5}]}).data["pairs"] == [
        {"price": "5.000", "mw": "50.000"}
    ]
    assert bidder.post(f"{url}messages/", {"text": "Is this on?"}).status_code == 201
    assert "message from Alpha Power" in subjects(world.manager)
    cycle.at(clock.now() + timedelta(minutes=12))
    assert closes_at < clock.now().isoformat()
    # 140 MW meets the curve at $6, above the bid.
    assert manager.post(f"{url}close/", {"round": 1}).data["areas"][0]["price"] == "6.000"
    assert (manager.post(f"{url}approve/").status_code, reviewer.post(f"{url}approve/").status_code) == (403, 202)
    world.finish_jobs()
    assert reviewer.get(url).data["state"] == "approved"
    assert [row["obligation_mw"] for row in api(world.outsider).get(f"{url}filing/").data["results"]] == [
        "60.000",
        "80.000",
    ]


def test_an_offer_that_races_the_close_is_either_counted_or_refused(committed_world, cycle):
    floor = Floor(cycle)
    floor.fleet(A=("GEN", 40, 40), B=("GEN2", 80, 80))
    floor.start(10)
    floor.open(4)
    world, last = committed_world, floor.round.closes_at
    sent = {"entrant": floor.entrant("A"), "round": 1, "pairs": [(D(5), D(0))]}
    closing = {"actor": world.manager, "auction": floor.auction, "round": 1, "now": last + timedelta(seconds=1)}
    _, *closes = all_at_once(
        lambda: bidding.submit_offer(actor=world.bidder, now=last, **sent), *[lambda: rounds.close_round(**closing)] * 2
    )
    [published] = [each for each in closes if not isinstance(each, Exception)]
    assert published.outcome[0].excess_mw == 110 - 40 * Offer.objects.count()
