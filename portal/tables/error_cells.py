"""Calamine reads #DIV/0!, or a formula with no result, as blank, which would pass for a default.

These rewrite such cells as text, which every kind of column refuses.
"""

import re

from portal.tables.values import CELL_ERROR

_XLSX_ERROR = re.compile(rb'(<c\s[^<>]*?\bt=)"e"')
_XLSX_UNCOMPUTED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ATTRIBUTE = rb"""\s+([\w:.-]+)\s*=\s*("[^"<]*"|'[^'<]*')"""
_ODS_CELL = re.compile(
    rb"<table:table-cell(?P<attributes>(?:%b)*+)\s*(?P<end>/?>)(?=(?:\s*<text:p>(?P<shown>[^<]*))?)" % _ATTRIBUTE
)


def marked_in_xlsx(part: bytes) -> bytes:
    return _XLSX_UNCOMPUTED.sub(rb'<c \1 t="str"><v>#NOT CALCULATED</v></c>', _XLSX_ERROR.sub(rb'\1"str"', part))


def marked_in_ods(part: bytes) -> bytes:
    return _ODS_CELL.sub(_marked_ods_cell, part)


def _marked_ods_cell(cell: re.Match[bytes]) -> bytes:
    """LibreOffice gives an error's cell a type of its own. Other programs store a zero, and only show the error."""
    if b"formula" not in cell["attributes"] and b"error" not in cell["attributes"]:
        return cell[0]
    given = {name: value[1:-1] for name, value in re.findall(_ATTRIBUTE, cell["attributes"])}
    types = {value for name, value in given.items() if name.endswith(b":value-type")}
    if CELL_ERROR.fullmatch((cell["shown"] or b"").decode(errors="replace")):
        error = cell["shown"]
    elif b"error" in types:
        error = b"#ERROR!"
    elif b"table:formula" in given and not types and cell["shown"] is None and cell["end"] == b"/>":
        error = b"#NOT CALCULATED"
    else:
        return cell[0]
    repeats = given.get(b"table:number-columns-repeated", b"1")
    tag = b'<table:table-cell table:number-columns-repeated="%b" office:value-type="string" office:string-value="%b"%b'
    return tag % (repeats, error, cell["end"])
