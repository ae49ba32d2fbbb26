from decimal import Decimal

import pytest

from portal.dates import EASTERN
from portal.tables.faults import BadInput
from settlement.files.market import engine_input
from settlement.rules.shortages import events_in
from tests.markets import amounts, read
from tests.rules_2009.helpers import BASE, YEAR, daily, hours_from, penalty, settle_2009, shortages

AT_TWO = "2011-06-14T14:00"


@pytest.mark.parametrize(
    ("spans", "events"),
    [
        ("09:00-09:29", []),
        ("09:00-09:30", [("09:00", 30)]),
        ("09:00-09:20 09:20-09:45", [("09:00", 45)]),
        ("09:00-09:40 09:10-09:20", [("09:00", 40)]),
        ("09:00-09:20 09:21-09:45", []),
        ("09:00-10:00 12:29-13:00", [("09:00", 91)]),
        ("09:00-10:00 12:30-13:00", [("09:00", 60), ("12:30", 30)]),
        ("09:00-10:00 11:00-11:10 13:00-14:00", [("09:00", 60), ("13:00", 60)]),
        ("01:00-02:00 08:00-09:00 15:00-20:00", [("01:00", 60), ("08:00", 60)]),
    ],
)
def test_events_are_recognised_from_spans(spans, events):
    rows = [f",2011-06-14T{span[:5]},2011-06-14T{span[6:]}" for span in spans.split()]
    found = events_in("ROP", engine_input(read(BASE, shortage_events=rows)).shortage_events)
    assert [(f"{event.start.astimezone(EASTERN):%H:%M}", event.minutes) for event in found] == events


def test_an_events_score_weights_its_hours_by_minutes_and_no_hour_passes_one():
    # 15 minutes at 100%, and 60 at 50%, make 60%.
    hours = ["2011-06-14T14:00,A,180", "2011-06-14T15:00,A,50", "2011-06-14T14:00,B,100", "2011-06-14T15:00,B,100"]
    month = settle_2009(shortage_events=[",2011-06-14T14:45,2011-06-14T16:00"], availability=hours)
    assert amounts(month, "availability_penalty") == {"A": -120_000}
    # A weighs 180 × 15 + 50 × 60 = 5,700, and B 7,500.
    assert amounts(month, "availability_credit") == {"A": Decimal("51818.18"), "B": Decimal("68181.82")}
    assert month.warnings == []


@pytest.mark.parametrize(
    ("end", "owed"), [("14:00", 300_000), ("14:01", 360_000), ("15:00", 360_000), ("15:01", 420_000)]
)
def test_each_started_hour_past_five_adds_a_hundredth(end, owed):
    assert penalty(shortage_events=[f",2011-06-14T09:00,2011-06-14T{end}"]) == owed


def test_a_missing_hour_counts_as_zero_with_a_warning():
    month = settle_2009(**shortages(AT_TWO) | {"availability": [f"{AT_TWO},B,100"]})
    assert amounts(month, "availability_penalty") == {"A": -300_000}
    assert month.warnings == ["Shortage Events lack 1 hourly record of availability, counted as zero. Resources: A."]


def test_an_event_across_the_autumn_clock_change_has_both_one_oclocks():
    # Midnight to 05:00 is six hours, so the factor is 0.06. A is out only in the second 01:00.
    hours = hours_from("2011-11-06T00:00", 6)
    rows = [
        f"{hour},{name},{0 if (name, hour[11:]) == ('A', '01:00:00-05:00') else 100}" for hour in hours for name in "AB"
    ]
    assert penalty("2011-11", shortage_events=[",2011-11-06T00:00,2011-11-06T05:00"], availability=rows) == 60_000


def test_an_event_across_the_spring_clock_change_is_an_hour_shorter():
    assert penalty("2012-03", shortage_events=[",2012-03-11T00:00,2012-03-11T06:00"]) == 300_000


@pytest.mark.parametrize(
    ("start", "month", "after"), [("2011-06-30T23:00", "2011-06", "2011-07"), ("2012-05-31T23:00", "2012-05", None)]
)
def test_an_event_across_a_months_end_belongs_whole_to_the_month_of_its_start(start, month, after):
    tables = shortages(start, hours=2)
    tables["availability"][0] = f"{start},A,100"
    assert penalty(month, **tables) == 150_000
    assert not after or penalty(after, **tables) == 0


def test_a_zones_own_event_reaches_only_that_zone_and_its_penalties_stay_there():
    zones = {
        "zones": [*BASE["zones"], "2011-12,IN,import,8,1000"],
        "resources": [*BASE["resources"], "2011-12,C,Cedar,GEN,IN,import,50,50"],
        "obligations": [*BASE["obligations"], f"C,{YEAR},fca,10,8"],
        "peak_loads": [*BASE["peak_loads"], f"GEN2,IN,{YEAR},1000"],
        "monthly_per": [*BASE["monthly_per"], *(row.replace("ROP", "IN") for row in BASE["monthly_per"])],
    }
    month = settle_2009(
        **zones, shortage_events=[f"IN,{AT_TWO},2011-06-14T15:00"], availability=[f"{AT_TWO},C,0", f"{AT_TWO},B,100"]
    )
    assert amounts(month, "availability_penalty") == {"C": -48_000}
    assert amounts(month, "availability_credit") == {}
    assert amounts(month, "unallocated") == {"LOAD": 24_000, "GEN2": 24_000}
    assert month.warnings == [
        "Nobody in IN was available to receive its availability penalties, so $48,000.00 is credited to all load."
    ]


def test_only_a_scored_type_with_an_obligation_pays_or_earns():
    others = ["2011-12,W,Wind,GEN,ROP,intermittent,9,9", "2011-12,S,Spare,GEN,ROP,generator,9,9"]
    tables = shortages(AT_TWO)
    tables["availability"] += [f"{AT_TWO},W,9", f"{AT_TWO},S,9"]
    month = settle_2009(
        resources=BASE["resources"] + others, obligations=[*BASE["obligations"], f"W,{YEAR},fca,20,5"], **tables
    )
    assert (amounts(month, "availability_penalty"), amounts(month, "availability_credit")) == (
        {"A": -300_000},
        {"B": 300_000},
    )


def test_the_days_cap_is_a_tenth_of_the_year():
    # Two six-hour events would cost $720,000.
    assert penalty(**shortages("2011-06-14T02:00", "2011-06-14T14:00", hours=6)) == 600_000


def test_the_months_cap_is_two_and_a_half_payments():
    assert penalty(**shortages(*daily("2011-06-10", 5))) == 1_250_000


def test_the_periods_cap_is_the_year_less_rent_and_earlier_penalties():
    tables = shortages(*(start for month in range(6, 12) for start in daily(f"2011-{month:02}-10", 5)))
    tables["monthly_per"] = [row.replace("ROP,0", "ROP,0.5") for row in BASE["monthly_per"]]
    # By October, five months' rent is $250,000 and four months' penalties $5,000,000.
    assert [penalty(f"2011-{month}", **tables) for month in ("09", "10", "11")] == [1_250_000, 750_000, 0]


@pytest.mark.parametrize(("end", "in_july"), [("2011-07-02T20:00", 350_000), ("2011-07-02T20:01", 900_000)])
def test_an_outage_of_four_days_over_two_months_has_one_cap(end, in_july):
    tables = shortages(
        "2011-06-29T14:00", "2011-06-30T09:00", "2011-06-30T14:00", *daily("2011-07-01", 2), "2011-07-02T09:00"
    )
    tables["forced_outages"] = [f"2011-06-28T20:00,A,{end}"]
    assert (penalty("2011-06", **tables), penalty("2011-07", **tables)) == (900_000, in_july)


def test_that_cap_averages_the_two_months_obligations_and_spares_no_other_event():
    tables = shortages("2011-06-10T14:00", "2011-06-29T14:00", "2011-06-30T09:00", "2011-06-30T14:00")
    tables["obligations"] = [*BASE["obligations"], "A,2011-07,2011-07,monthly_auction,-80,1"]
    # 2.5 × the average of $500,000 and $100,000, and $300,000 for 10 June.
    assert penalty(**tables, forced_outages=["2011-06-29T00:00,A,2011-07-01T08:00"]) == 1_050_000


@pytest.mark.parametrize(("audited", "paid"), [("", 0), ("40", 200_000)])
def test_while_it_waits_for_transmission_it_is_paid_for_what_was_audited_and_pays_no_penalty(audited, paid):
    month = settle_2009(transmission_waits=[f"A,{YEAR},{audited}"], **shortages(AT_TWO))
    assert amounts(month, "fca_payment").get("A", 0) == paid
    assert amounts(month, "availability_penalty") == {}


@pytest.mark.parametrize(
    ("kind", "day", "state", "score"),
    [
        ("generator", "06-14", "online,60", 60),
        ("generator", "06-14", "not_following,60", 0),
        ("generator", "06-14", "offline,60,0.5", 60),
        ("generator", "06-14", "offline,60,0.51", 0),
        ("generator", "06-14", "offline,60,12,yes", 60),
        ("generator", "06-14", "offline,60,13,yes", 0),
        ("generator", "06-14", "offline,60,16,yes,yes", 60),
        ("generator", "06-14", "offline,60,17,yes,yes", 0),
        ("generator", "06-14", "failed_to_start,60", 0),
        ("generator", "06-14", "self_schedule_denied,60", 60),
        ("generator", "06-14", "transmission_outage,60", 60),
        ("generator", "06-14", "own_line_outage,60", 0),
        ("generator", "09-15", "maintenance", 0),
        ("generator", "09-16", "maintenance", 100),
        ("generator", "12-01", "maintenance", 0),
        ("generator", "12-01", "requested_maintenance", 100),
        ("generator", "09-16", "excess_maintenance", 0),
        ("import", "06-14", "delivering,60", 60),
        ("import", "06-14", "not_dispatched,60", 60),
        ("import", "06-14", "interface_full,60", 60),
        ("import", "06-14", "unavailable", 0),
        ("settlement_only", "06-14", "metered,60", 60),
        ("settlement_only", "06-14", "metered,-1", 0),
    ],
)
def test_available_mw_follow_from_the_recorded_state(kind, day, state, score):
    tables = shortages(f"2011-{day}T14:00") | {"availability": [], "resource_states": [f"2011-{day}T14:00,A,{state}"]}
    resources = [row.replace("GEN,ROP,generator", f"GEN,ROP,{kind}") for row in BASE["resources"]]
    assert penalty(f"2011-{day[:2]}", resources=resources, **tables) == 3000 * (100 - score)


def test_sixteen_hours_to_start_are_allowed_only_in_the_first_five_periods():
    tables = BASE | shortages(AT_TWO) | {"availability": [], "resource_states": [f"{AT_TWO},A,offline,100,16,yes,yes"]}
    years = {"2012": "2016", "2011-12,2009": "2015-16,2009", "2011": "2015", "2010": "2014"}
    for name, rows in tables.items():
        for old, new in years.items():
            rows = [row.replace(old, new) for row in rows]
        tables[name] = [row.replace("2015-12,", "2015-16,", name in ("zones", "resources")) for row in rows]
    assert penalty("2015-06", **tables) == 300_000


def test_a_given_figure_wins_over_the_state():
    assert penalty(**shortages(AT_TWO, a=90), resource_states=[f"{AT_TWO},A,unavailable"]) == 30_000


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"resource_states": [f"{AT_TWO},A,online"]}, "row 2, column mw: the state online needs its MW"),
        ({"resource_states": [f"{AT_TWO},A,offline,9"]}, "column start_hours: a resource that is off line needs"),
        (
            {"resource_states": [f"{AT_TWO},A,metered,9"]},
            "A is of the type generator, which cannot have the state metered",
        ),
        ({"forced_outages": [f"{AT_TWO},A,{AT_TWO}"]}, "the end must be after the start"),
        ({"availability": ["2012-06-03T00:00,A,9"]}, "period 2012-13 is not in periods"),
    ],
)
def test_a_faulty_row_is_named(tables, cause):
    with pytest.raises(BadInput, match=cause):
        read(BASE, **tables)


@pytest.mark.parametrize(
    ("of_b", "owed", "is_short"), [(140, 180_000, False), (110, 270_000, True), (90, 300_000, True)]
)
def test_a_supplement_counts_as_far_as_its_giver_had_mw_to_spare(of_b, owed, is_short):
    month = settle_2009(**shortages(AT_TWO, b=of_b), supplements=["2011-06-14,B,A,40", "2011-06-15,B,A,40"])
    assert amounts(month, "availability_penalty")["A"] == -owed
    assert "A" not in amounts(month, "availability_credit")
    assert any("supplements count only in part" in warning for warning in month.warnings) == is_short


@pytest.mark.parametrize(("state", "owed"), [("online,50", 180_000), ("offline,50,0.1", 300_000)])
def test_a_giver_must_be_running_and_earns_credits_without_an_obligation(state, owed):
    spare = {
        "resources": [*BASE["resources"], "2011-12,S,Spare,GEN2,ROP,generator,50,50"],
        "resource_states": [f"{AT_TWO},S,{state}"],
    }
    month = settle_2009(**shortages(AT_TWO), **spare, supplements=["2011-06-14,S,A,40"])
    assert amounts(month, "availability_penalty") == {"A": -owed}
    assert amounts(month, "availability_credit") == {"B": owed * 2 // 3, "S": owed // 3}
