from fractions import Fraction

import pytest
from django.core.exceptions import PermissionDenied
from pytest_django.asserts import assertContains

from auctions.forward.services import start_notes
from auctions.reconfiguration.orders import Line, place_orders
from auctions.reconfiguration.scheduling import schedule_auctions
from portal.dates import months_of, period_starting
from portal.errors import Refusal
from portal.market.models import Period
from settlement.availability.models import Finding
from settlement.availability.services import find_poor_performers
from settlement.inputs.leads import change_lead
from settlement.inputs.services import load_market
from settlement.rules.poor_performance import Year, has_recovered, is_poor
from tests.auctions.helpers import JULY, Floor, ledger
from tests.markets import read
from tests.rules_2009.helpers import BASE, daily, shortages
from tests.world import MAY


def years(*percents, failures=4):
    return [
        Year(period_starting(2010 + place), 9, failures, None if percent is None else Fraction(percent) / 100)
        for place, percent in enumerate(percents)
    ]


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        (years(40, 40, 40), True),
        (years(40, 40, "40.01"), False),
        (years(40, 90, 40, 40), True),
        (years(40, None, 40), False),
        (years(40, 40, 90, 90, 40), False),
        (years(0, 0, 0, failures=3), False),
        ([*years(0, 0, 0, failures=3), Year("2013-14", 1, 1, Fraction("0.99"))], True),
    ],
)
def test_it_takes_three_poor_years_of_four_and_ten_failed_events(history, expected):
    assert is_poor(history) == expected


@pytest.mark.parametrize(
    ("history", "expected"),
    [(years(60, 60, 60), True), (years(60, 59, 60, 60), False), (years(60, None, 60, 60), False)],
)
def test_recovery_takes_three_good_years_in_a_row(history, expected):
    assert has_recovered(history) == expected


def load_years(first, *mw_of_a):
    """Four events a year, in which A has these MW of its 100."""
    for year, mw in enumerate(mw_of_a, first):
        period, july = period_starting(year), months_of(period_starting(year))[1]
        tables = {
            name: [row.replace("2011-12", period) for row in BASE[name]] for name in ("periods", "zones", "resources")
        }
        tables |= {
            "obligations": [f"{name},{july},{july},fca,100,5" for name in "AB"],
            "peak_loads": [],
            "monthly_per": None,
        }
        load_market(read(BASE, **tables, **shortages(*daily(f"{july}-10", 4), a=mw)), actor=None, now=MAY)


def run_test(world, through="2012-13", actor=None):
    return find_poor_performers(actor=actor or world.reviewer, through=Period.objects.get(pk=through), now=MAY)


@pytest.fixture
def finding(world):
    load_years(2010, 40, 10, 25)
    [found] = run_test(world).barred
    return found


def test_the_test_bars_once_and_tells_the_lead(world, finding, page):
    assert (finding.resource, [year["score"] for year in finding.years]) == ("A", ["40.00", "10.00", "25.00"])
    assert world.seller.notices.get().subject == "Alder Station is a Poorly Performing Resource"
    assertContains(page(world.seller).get(finding.get_absolute_url()), "25.00%")
    assert str(run_test(world)) == "2 resources tested: 0 newly barred, and 0 recovered."
    with pytest.raises(Refusal, match="under the 2009 rules"):
        run_test(world, "2023-24")
    with pytest.raises(PermissionDenied):
        run_test(world, actor=world.seller)


def test_a_barred_resource_can_shed_but_not_take_on_by_bilateral(world, finding):
    assert world.approved_bilateral().state == "approved"
    with pytest.raises(Refusal, match="barred as a Poorly Performing Resource"):
        world.bilateral(transferring_resource="B", acquiring_resource="A")


def test_a_barred_resource_offers_nothing_in_either_kind_of_auction(cycle, finding):
    floor = Floor(cycle)
    floor.fleet(A=("GEN", 100, 100), B=("GEN2", 150, 150))
    floor.start()
    assert "These are barred as poorly performing, so stay out: Unit A." in start_notes(floor.auction)
    floor.play(0)
    floor.approve()
    assert {code for code, _, _ in ledger(JULY)} == {"B"}
    cycle.at(MAY)
    june = floor.as_manager(schedule_auctions, period=cycle.world.window.period)[0]
    with pytest.raises(Refusal, match="barred as a Poorly Performing Resource"):
        place_orders(actor=cycle.world.seller, auction=june, orders={"A": [Line("supply", 1, 1)]}, now=june.opens_at)


def test_an_accepted_remedy_lifts_the_bar_for_good(world, finding, api):
    url, company, staff = f"/api/v1/poor-performers/{finding.pk}/", api(world.seller), api(world.reviewer)
    assert company.post(f"{url}moves/", {"move": "submit"}).status_code == 400
    company.patch(url, {"remedy": "A new runner"})
    for client, move, state in (
        (company, "submit", "submitted"),
        (staff, "refuse", "barred"),
        (company, "submit", "submitted"),
        (staff, "lift", "lifted"),
    ):
        assert client.post(f"{url}moves/", {"move": move, "reason": "As seen"}).data["state"] == state
    assert staff.post("/api/v1/poor-performers/test/", {"through": "2012-13"}).data == {
        "tested": 2,
        "barred": [],
        "lifted": [],
    }
    assert world.bilateral(transferring_resource="B", acquiring_resource="A").state == "submitted"


def test_three_good_years_lift_the_bar(world, finding):
    load_years(2013, 60, 100, 60)
    assert run_test(world, "2014-15").lifted == []
    assert run_test(world, "2015-16").lifted == [finding]
    assert Finding.objects.get().state == "lifted"


def test_a_new_lead_inherits_the_bar_but_not_the_old_leads_record(world, finding):
    change_lead(actor=world.settlements, resource="A", participant="GEN2", now=MAY)
    inherited = Finding.objects.visible_to(world.buyer).get()
    assert (inherited.state, inherited.years) == ("barred", finding.years)
    assert Finding.objects.visible_to(world.seller).get().state == "handed_over"
