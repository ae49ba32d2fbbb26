import io
from zipfile import ZipFile

import pytest
import xlwt

from portal.tables.faults import BadInput, Findings
from portal.tables.reader import read_table
from portal.tables.schema import ID, Column, Number, Table
from portal.tables.sources import sheets_in
from portal.tables.writer import zipped
from tests.files.saving import as_xlsx

OFFERS = Table(
    "offers", (Column("price", Number(), optional=True), Column("note", ID, optional=True), Column("id", ID))
)
CONTENT = """<?xml version="1.0" encoding="UTF-8"?>
<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
 xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
<office:body><office:spreadsheet><table:table table:name="offers">
<table:table-row>{}</table:table-row><table:table-row>{}</table:table-row>
</table:table></office:spreadsheet></office:body></office:document-content>"""
LIBREOFFICE = 'table:formula="of:=1/0" office:value-type="string" office:string-value="" calcext:value-type="error"'


def cell(text, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def ods(*cells):
    content = CONTENT.format("".join(map(cell, OFFERS.names)), "".join(cells)).encode()
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": b"<manifest/>", "content.xml": content})


def read(name, content):
    findings = Findings()
    [row] = OFFERS.rows(read_table(sheets_in(name, content)[0], OFFERS, findings))
    return row, [str(fault) for fault in findings.faults]


@pytest.mark.parametrize(
    ("price", "shown"),
    [
        (cell("#DIV/0!", LIBREOFFICE), "#DIV/0!"),
        (cell("Err:502", LIBREOFFICE), "Err:502"),
        (cell("#NV", LIBREOFFICE), "#ERROR!"),
        (cell("#WERT!", LIBREOFFICE), "#WERT!"),
        (cell("#N/A", 'table:formula="of:=IF(1>0;NA())" office:value-type="float" office:value="0"'), "#N/A"),
        ('<table:table-cell table:formula="of:=1+1"/>', "#NOT CALCULATED"),
    ],
)
def test_an_error_in_an_ods_cell_is_not_taken_for_a_blank_or_a_zero(price, shown):
    _, faults = read("a.ods", ods(price, cell("x"), cell("A")))
    assert faults == [f"a.ods, sheet offers, row 2, column price: '{shown}' is not a number"]


def test_a_repeated_error_keeps_the_later_columns_in_place_and_is_refused_as_text_too():
    row, faults = read("a.ods", ods(cell("#REF!", f'table:number-columns-repeated="2" {LIBREOFFICE}'), cell("A")))
    assert row["id"] == "A"
    assert faults[1] == "a.ods, sheet offers, row 2, column note: '#REF!' is a spreadsheet's error, and not a value"


def test_an_ods_formula_that_has_a_result_gives_it():
    price = cell("2.50", 'table:formula="of:=5/2" office:value-type="float" office:value="2.5"')
    blank = '<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
    assert read("a.ods", ods(price, blank, cell("#7"))) == ({"price": 2.5, "note": None, "id": "#7"}, [])


def test_an_error_in_an_xls_cell_is_refused():
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("offers")
    for place, name in enumerate(OFFERS.names):
        sheet.write(0, place, name)
        sheet.row(1).set_cell_error(place, "#DIV/0!")
    book.save(output)
    _, faults = read("a.xls", output.getvalue())
    assert [fault.partition(": '#DIV/0!'")[0] for fault in faults] == [
        f"a.xls, sheet offers, row 2, column {name}" for name in OFFERS.names
    ]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("</table:table-row></|able:table>", "is not well-formed XML"),
        (cell("1", 'table:number-columns-repeated="999999999"'), "spans more than"),
    ],
)
def test_an_ods_file_that_would_never_be_read_to_its_end_is_refused(damage, cause):
    with pytest.raises(BadInput, match=cause):
        read("offers.ods", ods(damage))


def test_the_blank_cells_that_pad_an_ods_row_do_not_count():
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    blank_rows = f'</table:table-row><table:table-row table:number-rows-repeated="1048000">{padding}'
    assert read("offers.ods", ods(cell("1"), cell("x"), cell("A"), padding, blank_rows))[1] == []


@pytest.mark.parametrize("error", ["#GETTING_DATA", "#FIELD!", "#BLOCKED!", "#NAME?"])
def test_an_error_is_no_name_even_in_text(error):
    assert "is a spreadsheet's error" in read("offers.csv", f"price,note,id\n1,{error},A".encode())[1][0]


def test_a_workbook_that_claims_billions_of_strings_is_read_as_it_is():
    book = ZipFile(io.BytesIO(as_xlsx({"offers": [["id"], ["A"]]})))
    parts = {
        name: book.read(name).replace(b'uniqueCount="2"', b'uniqueCount="99999999999"') for name in book.namelist()
    }
    assert b"99999999999" in parts["xl/sharedStrings.xml"]
    assert read("a.xlsx", zipped(parts)) == ({"price": None, "note": None, "id": "A"}, [])


def test_a_binary_workbook_is_refused_whatever_its_name():
    with pytest.raises(BadInput, match="save it as XLSX"):
        read("a.xlsx", zipped({"xl/workbook.bin": b""}))
