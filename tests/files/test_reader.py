import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.tables import values
from portal.tables.faults import BadInput
from portal.tables.sources import find_sheets, sheets_in
from portal.tables.writer import zipped
from settlement.files.market import market_files, read_market
from settlement.files.tables import OBLIGATIONS, PARTICIPANTS
from tests.markets import HEADINGS, PLAIN, csv_files, read, write

T = "2023-06-15T14:00-04:00"
CLEAN = "resource,first_month,last_month,source,mw,price\nA,2023-06,2024-05,fca,1234.5,2.001\n"


def faults(**tables):
    with pytest.raises(BadInput) as refusal:
        read(**tables)
    return str(refusal.value).splitlines()


@pytest.mark.parametrize(
    "saved",
    [
        f"x^2 study\n{CLEAN}".encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("price", "Price ($/kW-month)").encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.replace(",", " , ").encode(),
        CLEAN.replace("\n", ",,\n,,,\n\n").encode(),
        b"Obligations, as of June\n\n" + CLEAN.encode(),
        b'Price,Last Month,MW,Source,First-Month,RESOURCE,Note\n$2.001,May 2024,"1,234.500",FCA,6/1/2023,A,caf\xe9\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(saved):
    [row] = OBLIGATIONS.rows(read(obligations=saved)[OBLIGATIONS])
    assert list(row.values()) == ["A", "2023-06", "2024-05", "fca", Decimal("1234.5"), Decimal("2.001"), None, None]


@pytest.mark.parametrize(
    ("text", "expected"), [("(12.5)", "-12.5"), ("-$4.63", "-4.63"), ("1 234.5", "1234.5"), ("1e-3", "0.001")]
)
def test_spellings_of_numbers(text, expected):
    assert values.parse_number(text) == Decimal(expected)


@pytest.mark.parametrize("text", ["NaN", "inf", "1,23", "0,125", "1_0", "--1", "(-1)", "12 MW", "5%", "1e99", "$"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match=r"not a number|too large"):
        values.parse_number(text)


def test_a_time_without_an_offset_is_eastern():
    assert values.parse_instant("9/3/2018 15:40", minutes=5).isoformat() == "2018-09-03T19:40:00+00:00"


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"obligations": ["A,2023-06,2024-05,fca,ten"]}, "obligations.csv, row 2, column mw: 'ten' is not a number"),
        ({"obligations": ["", "A,2023-06,2024-05,fca,1.2345"]}, "row 3, column mw: '1.2345' has more than 3 decimals"),
        ({"obligations": ["A,2023-06,2024-05,fca,"]}, "row 2, column mw: a value is needed"),
        ({"obligations": ["A,2023-06,2024-05,gift,1"]}, "column source: 'gift' is not one of fca, self_supply"),
        ({"obligations": ["A,2023-13,2024-05,fca,1"]}, "column first_month: '2023-13' is not a month"),
        ({"obligations": ["A,1/9/2023,2024-05,fca,1"]}, "column first_month: '1/9/2023' is not a month"),
        ({"obligations": ["A,2023-09,2023-06,fca,1"]}, "column last_month: 2023-06 is before 2023-09"),
        ({"obligations": ["A,2023-06,2024-06,fca,1"]}, "column last_month: period 2024-25 is not in periods"),
        ({"obligations": ["X,2023-06,2024-05,fca,1"]}, "row 2, column resource: no resource 'X' is in resources"),
        ({"obligations": ["A,2023-06,2023-06,self_supply,1,,X"]}, "column supplied_to: no participant 'X'"),
        ({"obligations": ["A,2023-06,2023-06,bilateral,1"]}, "row 2, column mw: the bilateral rows of 2023-06 net to"),
        (
            {"obligations": ["A,2023-06,2023-06,bilateral,1,2", "B,2023-06,2023-06,bilateral,-1,3"]},
            "row 2, column price: the bilateral rows of 2023-06 net to -1,000.000 dollars",
        ),
        ({"obligations": b"resource,first_month,last_month,source\n"}, "row 1, column mw: this column is missing"),
        ({"obligations": CLEAN.replace("1234.5", "1,234.5").encode()}, "row 2, column price: the row goes on past"),
        ({"obligations": CLEAN.replace("A,", '"A,').encode()}, "row 2: a quotation mark is misplaced or never closed"),
        ({"obligations": "".join(reversed(CLEAN.splitlines(True))).encode()}, "row 1: this row of data stands above"),
        (
            {"zones": b"period\tzone\tkind\tclearing_price\tpeak_mw\n2023-24\tROP\trest_of_pool\t5,125\t9"},
            "may be a decimal",
        ),
        ({"performance": ["2023-06-15-04:00,A,1"]}, "is not a time"),
        ({"participants": b""}, "participants.csv, row 1: has no row of headings"),
        ({"zones": None}, "zones.csv: this table is required"),
        ({"zones": ["2023-24,ROP,import,2,1000"]}, "column kind: period 2023-24 needs exactly one rest_of_pool"),
        ({"peak_loads": ["LOAD,ROP,2023-06,2024-05,-5"]}, "column peak_mw: '-5' cannot be negative"),
        ({"performance": [f"{T},A,1", "2023-06-15T18:00Z,A,2"]}, "row 3, column resource: row 2 has the same"),
        ({"performance": ["2023-06-15T14:03,A,1"]}, "is not the start of a 5-minute interval"),
        ({"performance": ["2023-11-05T01:30,A,1"]}, "happened twice"),
        ({"performance": ["2024-03-10T02:30,A,1"]}, "never happened"),
        ({"performance": ["2024-06-01T00:00,A,1"]}, "column interval_start: period 2024-25 is not in periods"),
        ({"scarcity": [f"{T},zonal,,5"]}, "column zone: a zonal condition needs its zone"),
        (
            {"periods": [*PLAIN["periods"], "2024-25,2018,1,1"], "performance": ["2024-06-01T00:00,A,1"]},
            "column resource: resource 'A' has no row in resources for period 2024-25",
        ),
    ],
)
def test_a_fault_names_its_file_row_column_and_cause(tables, expected):
    [fault] = faults(**tables)
    assert expected in fault
    assert fault.startswith(f"{list(tables)[-1]}.csv")


def test_faults_in_several_files_are_reported_together():
    found = faults(obligations=["A,2023-06,2024-05,fca,ten"], peak_loads=["NOBODY,ROP,2023-06,2024-05,1"])
    assert [fault.split(",")[0] for fault in found] == ["obligations.csv", "peak_loads.csv"]


def test_the_first_fifty_faults_are_listed():
    found = faults(obligations=["A,2023-06,2024-05,fca,ten"] * 60)
    assert (len(found), found[-1]) == (51, "... and 10 more")
    assert "row 51," in found[49]


def test_what_is_ignored_gets_a_warning(tmp_path):
    folder = write(
        tmp_path, obligations=CLEAN.replace("price", "prise").encode(), hqic=b"", performance=[f"{T},A,1"] * 2
    )
    (folder / "notes.txt").write_text("not a table")
    assert read_market(find_sheets(folder)).warnings == [
        "hqic.csv is not a known table and was ignored; did you mean hqicc?",
        "obligations.csv: column prise is not known and was ignored; did you mean price?",
        "performance.csv: left out 1 exact repeat of an earlier row",
        "obligations.csv: no price above zero on 1 fca row, from row 2",
    ]


def test_a_zip_of_the_folder_reads_like_the_folder():
    content = zipped({f"market/{name}.csv": content for name, content in csv_files().items()})
    assert market_files(read_market(sheets_in("market.zip", content))) == market_files(read())


def test_a_workbook_reads_like_the_folder():
    output = io.BytesIO()
    cells = {name: [row.split(",") for row in rows] for name, rows in PLAIN.items()}
    cells["participants"].append([253.0, "Numbered"])
    cells["obligations"] = [["A", date(2023, 6, 1), date(2024, 5, 1), "fca", 0.1 + 0.2, 2]]
    cells["performance"] = [[datetime.fromisoformat("2023-06-15T14:05"), "A", 7.5]]
    with xlsxwriter.Workbook(output, {"default_date_format": "yyyy-mm-dd hh:mm"}) as workbook:
        for name, rows in cells.items():
            sheet = workbook.add_worksheet(name.title())
            for number, row in enumerate([HEADINGS[name].split(","), *rows], start=2):
                sheet.write_row(number, 1, row)

    expected = read(
        participants=[*PLAIN["participants"], "253,Numbered"],
        obligations=["A,2023-06,2024-05,fca,0.3,2"],
        performance=["2023-06-15T14:05-04:00,A,7.5"],
    )
    assert market_files(read_market(sheets_in("market.xlsx", output.getvalue()))) == market_files(expected)


def test_an_error_in_a_workbook_cell_is_not_taken_for_a_blank(tmp_path):
    folder = write(tmp_path, obligations=None)
    with xlsxwriter.Workbook(folder / "obligations.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(CLEAN.splitlines()):
            sheet.write_row(number, 0, row.split(","))
        sheet.write_formula("F2", "=1/0", None, "#DIV/0!")
    with pytest.raises(BadInput, match="row 2, column price: '#DIV/0!' is not a number"):
        read_market(find_sheets(folder))


@pytest.mark.parametrize("name", ["market.zip", "market.xlsx", "market.xls", "market.pdf"])
def test_a_damaged_file_is_refused(name):
    with pytest.raises(BadInput, match=name):
        read_market(sheets_in(name, b"not what it says"))


def test_a_zip_that_unpacks_too_far_is_refused_unread(monkeypatch):
    monkeypatch.setattr("portal.tables.limits.MOST_UNPACKED_BYTES", 2**20)
    monkeypatch.delattr(zipfile.ZipFile, "read")
    with pytest.raises(BadInput, match="unpacks to more than 1 MB"):
        sheets_in("market.zip", zipped({"periods.csv": bytes(2**20 + 1)}))


def test_a_name_like_a_formula_is_written_as_text_and_read_back_whole():
    written = market_files(read(participants=[*PLAIN["participants"], "X,=HYPERLINK(1)"]))["participants.csv"]
    assert b"X,'=HYPERLINK(1)" in written
    assert "=HYPERLINK(1)" in read(participants=written)[PARTICIPANTS]["name"]


@pytest.mark.slow
@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(
    st.sampled_from(sorted(PLAIN)),
    st.integers(0, 250),
    st.integers(0, 6),
    st.sampled_from([b"", b",", b'"', b"\n", b"\r", b"\0", b"\xff", b";", b"-", b"{0}", b"9" * 40, b" ", "٣".encode()]),
)
def test_a_damaged_table_is_read_or_refused_and_never_crashes(name, place, length, junk):
    content = csv_files()[name]
    place %= len(content)
    try:
        outcome = market_files(read(**{name: content[:place] + junk + content[place + length :]}))
    except BadInput as refusal:
        outcome = refusal.faults
    assert outcome


def test_points_that_may_group_thousands_in_a_semicolon_file_bring_a_warning():
    files = {f"{name}.csv": content for name, content in csv_files(PLAIN).items()}
    saved = CLEAN.replace("1234.5", "1.234").replace(",", ";").encode()
    market = read_market(sheets_in("market.zip", zipped({**files, "obligations.csv": saved})))
    assert "each point was read as a decimal point" in market.warnings[0]


def test_a_column_marked_as_not_imported_is_passed_over_whatever_its_name():
    market = read(participants=b"participant,name,NAME (NOT IMPORTED)\nGEN,A,x\nGEN2,B,x\nLOAD,C,x\n")
    assert (list(market[PARTICIPANTS]["name"]), market.warnings) == (["A", "B", "C"], [])
