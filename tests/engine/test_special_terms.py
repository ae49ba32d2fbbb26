"""What III.13.7 has beyond the required tables. Unit A holds 100 MW at $2 unless a test says otherwise."""

from decimal import Decimal

import pytest

from portal.tables.faults import BadInput
from tests.markets import amounts, read, settled

YEAR = "2023-06,2024-05"


def outage(hours):
    """With a ratio of 1 and no output, an hour costs $1,200 for each MW of obligation."""
    return [f"2023-06-15T{hour:02}:{minute:02},ten_minute,,0,,1" for hour in range(hours) for minute in range(0, 60, 5)]


def test_a_multi_year_price_is_indexed_and_rounded_before_it_is_paid():
    month = settled(obligations=[f"A,{YEAR},fca,30,4.631"], multi_year_awards=["2023-24,A,4.631,500,525"])
    assert (amounts(month, "fca_payment"), amounts(month, "load_charge")) == ({"A": 145_890}, {"LOAD": -145_890})
    assert month.lines[0].worked == "30 × 1,000 × 4.863"


def test_an_award_that_matches_no_obligation_is_refused():
    with pytest.raises(BadInput, match=r"A has no fca row at 4\.630"):
        read(multi_year_awards=["2023-24,A,4.63,500,525"])


@pytest.mark.parametrize(("early", "forgiven"), [("yes", 600_000 - 210_000), ("no", None)])
def test_an_election_before_the_ninth_auction_stops_at_its_indexed_price(early, forgiven):
    """Five hours cost $600,000. The limit is 100 MW × $2.10, where others have the $10 starting price."""
    month = settled(scarcity=outage(5), multi_year_awards=[f"2023-24,A,2,500,525,{early}"])
    assert amounts(month, "stop_loss").get("A") == forgiven


@pytest.mark.parametrize(("audited", "paid"), [("80", 160_000), ("120", 200_000), ("", 200_000)])
def test_waiting_for_transmission_it_is_paid_on_the_lesser_of_obligation_and_audit(audited, paid):
    tables = {"transmission_waits": [f"A,2023-06,2023-06,{audited}"]}
    month = settled(**tables)
    assert (amounts(month, "fca_payment"), amounts(month, "load_charge")) == ({"A": paid}, {"LOAD": -paid})
    assert amounts(settled("2023-07", **tables), "fca_payment") == {"A": 200_000}


def test_and_pays_no_peak_energy_rent():
    tables = {
        "periods": ["2018-19,2018,10,20000"],
        "zones": ["2018-19,ROP,rest_of_pool,2,1000"],
        "resources": [f"2018-19,{code},Unit,GEN,ROP,generator,500,500" for code in "AB"],
        "obligations": [f"{code},2018-06,2018-06,fca,100,2" for code in "AB"],
        "peak_loads": ["LOAD,ROP,2018-06,2018-06,1000"],
        "monthly_per": [f"{2017 + (n + 5) // 12}-{(n + 5) % 12 + 1:02},ROP,0.1" for n in range(12)],
    }
    month = settled("2018-06", transmission_waits=["A,2018-06,2018-06"], **tables)
    assert amounts(month, "peak_energy_rent") == {"B": -10_000}


@pytest.mark.parametrize(("basis", "extra"), [("5.5,", 140_000), (',"1,280,000.00"', 1_200_000)])
def test_a_retained_resource_is_paid_the_difference_by_its_regions_network_load(basis, extra):
    """40 MW at the $2 clearing price is $80,000."""
    loads = [f"LOAD,NEMA,{YEAR},300", f"LOAD2,NEMA,{YEAR},100", f"GEN2,ME,{YEAR},900"]
    month = settled(retentions=[f"A,{YEAR},NEMA,40,{basis}"], network_loads=loads)
    assert amounts(month, "reliability_payment") == {"A": extra}
    assert amounts(month, "reliability_charge") == {"LOAD": -extra * Decimal("0.75"), "LOAD2": -extra * Decimal("0.25")}
    assert amounts(month, "load_charge") == {"LOAD": -200_000}


def test_with_no_network_load_all_load_pays_and_is_warned():
    month = settled(retentions=[f"A,{YEAR},NEMA,40,3"])
    assert (amounts(month, "unallocated"), "no Regional Network Load" in month.warnings[0]) == ({"LOAD": -40_000}, True)


@pytest.mark.parametrize(("day", "leads"), [("2023-07-01", "GEN GEN2 GEN2"), ("2023-07-02", "GEN GEN GEN2")])
def test_the_lead_on_the_first_of_the_month_gets_the_whole_month(day, leads):
    months = [settled(month, lead_changes=[f"{day},A,GEN,GEN2"]) for month in ("2023-06", "2023-07", "2023-08")]
    assert [next(line.participant for line in month.lines if line.resource) for month in months] == leads.split()
