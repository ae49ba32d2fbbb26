from datetime import date

import pytest
from pytest_django.asserts import assertContains

from portal.dates import Month, eastern_time
from portal.tables.faults import BadInput
from portal.tables.sources import sheets_in
from settlement.files.market import engine_input, read_market
from settlement.inputs.services import export_market
from settlement.rules.engine import settle
from tests.assurance.helpers import awarded, position
from tests.cycle import D
from tests.markets import settled

MARCH = Month("2024-03")
TWO_ZONES = {
    "zones": ["2023-24,ROP,rest_of_pool,2,1000", "2023-24,IN,import,2,1000"],
    "peak_loads": ["LOAD,ROP,2023-06,2024-05,1000", "LOAD,IN,2023-06,2024-05,100", "LOAD2,IN,2023-06,2024-05,200"],
}


def lines(settlement, *items):
    return {(line.participant, line.zone): line.amount for line in settlement.lines if line.item in items}


def test_a_forfeit_is_shared_by_load_obligation_in_its_zone_and_month():
    month = settled(
        forfeits=["2023-06,GEN2,IN,100,First", "2023-06,GEN2,IN,0.01,Second", "2023-07,GEN2,IN,9,Later"], **TWO_ZONES
    )
    assert lines(month, "collateral_forfeit") == {("GEN2", "IN"): D("-100.01")}
    assert lines(month, "forfeit_credit") == {("LOAD", "IN"): D("33.34"), ("LOAD2", "IN"): D("66.67")}
    assert sum(line.amount for line in month.lines) == 0


@pytest.fixture
def terminated(cycle):
    """With $375,000 forfeited: $300,000 of cash, and then $75,000 of a letter."""
    award = awarded(cycle, posted=300_000)
    cycle.move(cycle.move(cycle.instrument("letter", 200_000), "submit"), "accept", "credit")
    cycle.at(date(2024, 3, 5))
    cycle.move(award, "withdraw", reason="No financing")
    return cycle.move(award, "terminate", "reviewer", reason="Withdrawn")


def test_a_forfeit_reaches_load_and_is_not_billed_again(cycle, terminated, world, page):
    assert [move.amount for move in position().movements if move.kind == "forfeited"] == [-300_000, -75_000]
    cycle.at(date(2024, 4, 10))
    statements = world.issue(world.run(MARCH), now=eastern_time(date(2024, 4, 10), 12), acknowledge_warnings=True)
    # The sponsor is paid $200,000 for Alder as usual. The load's $300,000 charge turns into a payment.
    sponsor, load = statements["GEN"], statements["LOAD"]
    # Its $25,000 deposit is on the statement too, and is paid apart.
    assert (sponsor.total, sponsor.kind, sponsor.printed_total) == (-200_000, "remittance_advice", 200_000)
    assert (load.total, sum(statement.total for statement in statements.values())) == (75_000, 0)
    assertContains(page(world.seller).get(sponsor.get_absolute_url()), "Already paid from your collateral")
    credit = load.lines.get(item="forfeit_credit")
    assert (credit.amount, "Quillwort" in str(credit.inputs)) == (375_000, False)


def test_an_export_settles_the_same_and_a_load_cannot_alter_or_drop_it(terminated, world):
    exported = read_market(sheets_in("market.zip", export_market(actor=world.settlements)))
    assert lines(settle(engine_input(exported), MARCH), "forfeit_credit") == {("LOAD", "ROP"): 375_000}
    world.load_tables(replace=True, forfeits=[])
    with pytest.raises(BadInput, match="which the portal drew"):
        world.load_tables(forfeits=[f'2024-03,GEN,ROP,1,"{terminated.forfeits.get().reference}"'])
    assert terminated.forfeits.get().amount == 375_000
