import re
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from io import BytesIO

import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.dates import Month, eastern_time
from portal.tables import values
from portal.tables.faults import BadInput, Findings
from portal.tables.markup import parse_xml
from portal.tables.reader import read_table
from portal.tables.sources import find_sheets, sheets_in
from portal.tables.writer import zipped
from settlement import cli
from settlement.files.tables import SYSTEM_LOADS
from tests.files.saving import WAYS, as_accounts, as_xls, as_xlsx, grids_in
from tests.markets import CASES

pytestmark = pytest.mark.slow

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
REPORT = '"C","Load"\n"H","Date","Hour Ending","MW"\n"H","Date","HE","MW"\n"D","07/01/2024","01",5\n"T","1 lines"\n'


@cache
def statement(path, month):
    return cli.report(path, Month(month), "csv", None)


def loads(text, name="loads.csv"):
    findings = Findings()
    frame = read_table(sheets_in(name, text if isinstance(text, bytes) else text.encode())[0], SYSTEM_LOADS, findings)
    findings.raise_faults()
    return {f"{row['hour_start']:%d %H:%M}": row["mw"] for row in SYSTEM_LOADS.rows(frame)}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("case", "month"), [("mixed-2018", "2024-07"), ("mixed-2009", "2010-06")])
def test_a_market_gives_the_same_lines_however_it_was_saved(tmp_path, case, month, way):
    name, content = WAYS[way](grids_in(CASES / case))
    (tmp_path / name).write_bytes(content)
    assert statement(tmp_path / name, month) == statement(CASES / case, month)


def test_hours_ending_follow_the_clock_changes():
    rows = ["11/4/2018,01,1", "11/4/2018,02,2", "11/4/2018,02X,3", "11/4/2018,03,4", "3/11/2018,1,5", "3/11/2018,3,6"]
    in_utc = {"04 04:00": 1, "04 05:00": 2, "04 06:00": 3, "04 07:00": 4, "11 05:00": 5, "11 06:00": 6}
    assert loads("\n".join(["Date,Hour Ending,MW", *rows])) == in_utc


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,HE,mw\n3/11/2018,02,1", "row 2, column hour_start: hour ending 02 of 11 Mar 2018 never happened"),
        ("date,HE,mw\n7/1/2018,02X,1", "hour ending 02X of 1 Jul 2018 never happened"),
        ("date,HE,mw\n7/1/2018,0,1", "is not from 01 to 24"),
        ("date,HE,mw\n11/4/2018,2,1\n11/4/2018,2,2", "row 3, column hour_start: row 2 has the same"),
        ("date,hour,mw\n7/1/2018,1,1", "column hour_start: this column is missing"),
        ("hour_start,mw\n3/9/2018 1:00,1\n13/9/2018 1:00,1", "row 3, column hour_start: '13/9/2018 1:00' shows that"),
        ("hour_start,MW (kW)\n7/1/2018 1:00,5000", "row 1, column mw: the heading says 'kW'; give MW"),
        ("Hour start (UTC),mw\n7/1/2018 1:00,5", "the heading says 'UTC'; give Eastern times"),
        (REPORT.replace("1 lines", "2 lines"), "row 5: the trailer says 2 lines, and the report has 1"),
        (REPORT.rpartition('"T"')[0], "no trailer, so it may have been cut short"),
        (REPORT.replace('"D"', '"X"'), "row 4: a row of a report starts with C, H or D"),
        (REPORT.replace(",5", ",5.0001"), "row 4, column mw: '5.0001' has more than 3 decimals"),
    ],
)
def test_what_is_ambiguous_or_incomplete_is_refused(text, cause):
    with pytest.raises(BadInput, match=re.escape(cause)):
        loads(text)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MOST_ROWS", "has more than 1 rows"), ("MOST_COLUMNS", "has more than 1 columns")]
)
def test_a_table_past_a_limit_is_refused(monkeypatch, limit, cause):
    monkeypatch.setattr(f"portal.tables.limits.{limit}", 1)
    with pytest.raises(BadInput, match=cause):
        loads("hour_start,mw\n7/1/2018 1:00,1\n7/1/2018 2:00,1\n")


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "market.zip").open("wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(BadInput, match="is larger than 1,024 MB"):
        find_sheets(tmp_path / "market.zip")


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_laid_out():
    grid = [["hour_start", "mw"], *([] for _ in range(1000)), [*(None for _ in range(16000)), "stray"]]
    with pytest.raises(BadInput, match="spans more than 10,000,000 cells"):
        loads(as_xlsx({"loads": grid}), "loads.xlsx")


@SEEDED
@given(st.integers(1, 6000), st.binary(max_size=4), st.booleans())
def test_a_damaged_xls_workbook_is_read_or_refused_and_never_crashes(place, junk, is_cut):
    whole = as_xls({"loads": [["hour_start", "mw"], ["7/1/2018 1:00", 5]]})
    try:
        outcome = [loads(whole[:place] + junk + (b"" if is_cut else whole[place + len(junk) :]), "loads.xls")]
    except BadInput as refusal:
        outcome = refusal.faults
    assert outcome


def test_an_error_in_an_xls_cell_is_not_taken_for_a_blank():
    workbook, output = xlwt.Workbook(), BytesIO()
    sheet = workbook.add_sheet("loads")
    for (row, column), text in {(0, 0): "hour_start", (0, 1): "mw", (1, 0): "7/1/2018 1:00"}.items():
        sheet.write(row, column, text)
    sheet.row(1).set_cell_error(1, "#DIV/0!")
    workbook.save(output)
    with pytest.raises(BadInput, match="row 2, column mw: '#DIV/0!' is not a number"):
        loads(output.getvalue(), "loads.xls")


@pytest.mark.parametrize("cells", [b'<row><c r="ABBBBBBBBBBBB3"/></row>', b"<row/>" * 4000 + b"<c/>" * 4000], ids=len)
def test_a_far_cell_is_found_however_its_place_is_given(cells, monkeypatch):
    monkeypatch.setattr("portal.tables.workbooks._open_zipped", lambda content: pytest.fail("It was opened"))
    with pytest.raises(BadInput, match=r"is damaged|spans more than"):
        loads(zipped({"xl/worksheets/sheet1.xml": cells}), "loads.xlsx")


@pytest.mark.parametrize(("text", "mw"), [("0.0999999999999943", "0.1"), ("5.55E-17", "0"), ("$ -", "0")])
def test_a_spreadsheets_leftovers_and_its_accounting_zero_are_read(text, mw):
    assert values.parse_number(text, places=3) == Decimal(mw)


def test_an_id_that_a_spreadsheet_rounded_is_refused():
    with pytest.raises(ValueError, match="has rounded"):
        values.parse_id("1.23457E+11", 64)


def test_a_zip_of_two_folders_is_refused():
    with pytest.raises(BadInput, match="has tables in both new and old"):
        sheets_in("market.zip", zipped({"old/zones.csv": b"", "new/zones.csv": b""}))


def test_a_merged_number_and_a_formula_with_no_result_are_not_taken_for_blanks():
    output = BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_column("A1", ["hour_start", "7/1/2018 1:00", "7/1/2018 2:00", "7/1/2018 3:00"])
        sheet.write("B1", "mw")
        sheet.merge_range("B2:B3", 4.5, workbook.add_format())
        sheet.write_formula("B4", "=2+2", None, "")
    with pytest.raises(BadInput, match=r"row 3, column mw: '#MERGED'.*\n.*row 4, column mw: '#NOT CALCULATED'"):
        loads(output.getvalue(), "loads.xlsx")


def test_xml_may_be_twenty_deep_and_no_more():
    assert parse_xml("tags.xml", b"<a>" * 20 + b"</a>" * 20).tag == "a"
    with pytest.raises(BadInput, match="more than 20 deep"):
        parse_xml("tags.xml", b"<a>" * 100_000)


@SEEDED
@given(st.decimals(-999_999, 999_999, places=3))
def test_every_spelling_of_a_number_is_that_number(number):
    plain = f"{number:f}"
    spellings = (plain, f"{number:,}", as_accounts(plain), f"{float(number):.17g}")
    assert {values.parse_number(text, places=3) for text in spellings} == {Decimal(plain)}
    assert values.parse_number(plain.replace(".", ","), places=3, decimal_comma=True) == number


@SEEDED
@given(st.dates(date(2008, 1, 1), date(2040, 1, 1)) | st.sampled_from([date(2018, 3, 11), date(2018, 11, 4)]))
def test_a_days_hours_ending_cover_it_exactly_once(day):
    starts = []
    for label in ["01", "02", "02X", *map(str, range(3, 25))]:
        try:
            starts.append(values.parse_instant(f"{day} HE {label}", minutes=60))
        except ValueError:
            continue
    ends = [start + timedelta(hours=1) for start in starts]
    assert [*starts, eastern_time(day + timedelta(days=1))] == [eastern_time(day), *ends]


@SEEDED
@given(st.integers(0, len(REPORT) - 2))
def test_a_report_cut_short_anywhere_is_refused(length):
    with pytest.raises(BadInput):
        loads(REPORT[:length])
