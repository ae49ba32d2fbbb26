import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.tables.faults import BadInput
from portal.tables.sources import sheets_in
from portal.tables.writer import zipped
from settlement import convert_cli
from settlement.files.published.converting import Published, convert
from tests.files.published import ASSETS, OIL, SYSTEM_LOAD, TAGS, TAGS_XML, capability, prices
from tests.files.saving import as_text

HUB = prices("2023-06-01,1,30,12000")


def converted(*texts, zone="ROP"):
    return convert([Published("file.csv", text.encode(), zone) for text in texts])


def rows(found, table):
    return found.csv(table).decode().splitlines()[1:]


def test_a_resource_is_the_sum_of_its_assets():
    found = convert([Published("scc.xlsx", capability())])
    assert rows(found, "participants") == ["77,Elm Power", "78,Fir Energy"]
    assert rows(found, "fleet") == ["501,ELM 2,77,generator,nema", "502,FIR WIND,78,intermittent,me"]
    assert rows(found, "ratings")[:2] == ["501,summer,2022-08-01,100.750", "501,winter,2023-01-05,110.125"]
    assert "2 generating resources, with 107.750 MW in summer and 122.125 MW in winter" in found.notes[0]
    assert "Left out: 1 asset with no resource" in found.notes[0]


def test_assets_of_one_resource_under_two_leads_are_refused():
    stray = [9, "ELM 3", 501, "NEMA", "Fir Energy", 78, *ASSETS[0][6:]]
    with pytest.raises(BadInput, match="row 8, column lp_id: this differs from another asset of resource 501"):
        convert([Published("scc.xlsx", capability([*ASSETS, stray]))])


def test_the_spring_hour_that_never_happened_is_left_out_and_reported():
    found = converted(prices("2015-03-08,1,30,100", "2015-03-08,2,0,0", "2015-03-08,3,32,102"))
    assert rows(found, "energy_prices") == [
        "2015-03-08T00:00-05:00,ROP,30,100.000",
        "2015-03-08T01:00-05:00,ROP,32,102.000",
    ]
    assert "hour 2 of 8 Mar 2015 never happened" in found.notes[0]


@pytest.mark.parametrize(("second", "how"), [("62,202", "each takes half"), ("31,101", "Each takes its figures")])
def test_the_autumn_hour_becomes_two_whether_it_is_their_sum_or_their_average(second, how):
    found = converted(prices("2015-11-01,1,30,100", f"2015-11-01,2,{second}", "2015-11-01,3,32,102"))
    hours = ["2015-11-01T01:00-04:00,ROP,31,101.000", "2015-11-01T01:00-05:00,ROP,31,101.000"]
    assert (rows(found, "energy_prices")[1:3], how in found.notes[0]) == (hours, True)


def test_a_zones_prices_take_the_systems_load_and_never_their_own():
    maine = prices("2023-06-01,1,-4.5,900", hub=False)
    with pytest.raises(BadInput, match="has no system load for 1 hour"):
        converted(maine)
    found = converted(maine, SYSTEM_LOAD, zone="Maine")
    assert rows(found, "energy_prices") == ["2023-06-01T00:00-04:00,Maine,-4.5,12000.500"]


def test_oil_becomes_dollars_for_each_mmbtu():
    [(_, price)] = converted(OIL).rows["fuel_prices"]
    assert price == 20  # 2.77 / 0.1385


@pytest.mark.parametrize(
    "text", [TAGS, TAGS_XML, TAGS.replace(",", "\t"), TAGS.replace(",", ";").replace("-5", "-5,000")]
)
def test_daily_tags_become_the_months_average(text):
    assert rows(converted(text), "peak_loads") == ["GEN,ROP,2023-06,2023-06,27.500"]  # (20 + 5 + 30) / 2


@pytest.mark.parametrize(
    ("text", "zone", "cause"),
    [
        (TAGS.replace("-30", "30"), "ROP", "row 10, column MW: a load's tag is negative"),
        (TAGS.replace("06/02", "06/01"), "ROP", "asset 1 already has another tag for 2023-06-01"),
        (HUB, "", "does not say which Capacity Zone"),
        (prices("2023-06-01,25,30,1"), "ROP", "row 2, column hour: '25' is not an hour ending"),
        (prices(), "ROP", "has no rows for energy_prices"),
        (TAGS.replace("06/01/2023,-5\n", ""), "ROP", "row 6: give customer, asset and tag date"),
        (TAGS.replace("06/01/2023,-5", "06/01/2022,-5"), "ROP", "the period of 2023-06-01 begins on 2023-06-01"),
        ("a,b\n1,2", "ROP", "is not a Seasonal Claimed Capability report"),
    ],
)
def test_a_faulty_published_file_is_refused(text, zone, cause):
    with pytest.raises(BadInput, match=cause):
        converted(text, zone=zone)


def test_a_zip_gives_every_folder_and_sheet_and_its_days_are_averaged_together():
    first, _, second = TAGS.rpartition("***")
    files = {"1/tags.csv": first.encode(), "2/tags.csv": f"Daily Tag\n{second}".encode(), "scc.xlsx": capability()}
    found = convert([Published("all.zip", zipped(files), "ROP")])
    assert (rows(found, "peak_loads"), len(found.rows["fleet"])) == (["GEN,ROP,2023-06,2023-06,27.500"], 2)


def test_two_files_cannot_price_one_zones_hour_and_a_gap_is_reported():
    with pytest.raises(BadInput, match="prices the same hours for ROP"):
        converted(HUB, prices("2023-06-01,1,28,900", hub=False))
    assert "lacks 2 hours" in converted(prices("2023-06-01,1,30,1", "2023-06-01,4,30,1")).notes[-1]


def test_the_capability_sheet_may_be_saved_as_csv_but_may_not_lose_a_column():
    text = as_text(sheets_in("scc.xlsx", capability())[0].read()).decode()
    assert rows(converted(text), "ratings")[0] == "501,summer,2022-08-01,100.750"
    with pytest.raises(BadInput, match="column winter_scc: this column is missing"):
        converted(text.replace("Winter", "Cold"))


def test_the_sheet_of_retired_assets_is_not_taken_for_the_fleet():
    _, above, headings, first, *_ = sheets_in("scc.xlsx", capability())[0].read()
    with pytest.raises(BadInput, match="row 3, column generator_status: give only the current assets"):
        converted(as_text([[*above, "Status"], [*headings, "Generator Status"], [*first, "RETIRED"]]).decode())


def test_the_command_writes_tables_and_never_over_one(tmp_path, capsys):
    (tmp_path / "hub.csv").write_text(HUB)
    arguments = [f"{tmp_path / 'hub.csv'}=ROP", "--to", str(tmp_path / "market")]
    assert [convert_cli.main(arguments), convert_cli.main(arguments)] == [0, 2]
    assert "exists already" in capsys.readouterr().err
    assert (tmp_path / "market/energy_prices.csv").read_text().endswith("2023-06-01T00:00-04:00,ROP,30,12000.000\n")


@pytest.mark.slow
@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(
    st.sampled_from([HUB, OIL, SYSTEM_LOAD, TAGS, TAGS_XML]),
    st.integers(0, 250),
    st.integers(0, 6),
    st.sampled_from(["", ",", '"', "\n", "\0", ";", "-", "{0}", "9" * 40, "<", "&", "٣"]),
)
def test_a_damaged_published_file_is_read_or_refused_and_never_crashes(text, place, length, junk):
    place %= len(text)
    try:
        outcome = converted(text[:place] + junk + text[place + length :]).notes
    except BadInput as refusal:
        outcome = refusal.faults
    assert outcome
