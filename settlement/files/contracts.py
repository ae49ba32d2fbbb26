"""ISO New England's contract uploads, in CSV and XML, as text that is not yet interpreted."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from portal.tables.faults import BadInput, Fault
from portal.tables.markup import parse_xml
from portal.tables.sources import Grid
from portal.tables.values import as_name, shown

_TITLE, _SEPARATOR = "contract", "***"
_SUBTITLES = ("cont", "sched_profile", "termination")
_PROFILE = "4001"
# The fields of each numbered line.
_LINES = {
    "1000": ("category", "seller", "buyer", "location", "reference", "begin", "end"),
    "2000": ("level",),
    "2025": ("subaccount",),
    "3000": ("mw",),
    _PROFILE: ("interval", "mw"),
    "6000": ("supplementing", "supplemented"),
    "9000": ("id", "category", "seller", "buyer", "terminates"),
}
# Attributes and elements, in lower case and without punctuation.
_XML_NAMES = {
    **{name: name for name in ("id", "category", "seller", "buyer", "location", "reference", "subaccount")},
    **{f"{name}{tail}": name for name in ("supplementing", "supplemented") for tail in ("resource", "resourceid")},
    "subaccountid": "subaccount",
    "confirmationlevel": "level",
    "begindate": "begin",
    "enddate": "end",
    "fixedmwamount": "mw",
    "terminationdate": "terminates",
}


@dataclass
class Contract:
    place: str
    fields: dict[str, str] = field(default_factory=dict)
    # Month numbers and their MW.
    profile: list[tuple[str, str]] = field(default_factory=list)
    # They count only if it is a capacity contract, as other markets have lines of their own.
    faults: list[str] = field(default_factory=list)

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "")

    @property
    def is_termination(self) -> bool:
        return "terminates" in self.fields or "id" in self.fields

    def set(self, name: str, text: str) -> None:
        if name in self.fields:
            self.faults.append(f"It gives {name} twice. Is a {_SEPARATOR} line missing?")
        self.fields[name] = text.strip()


def is_xml(content: bytes) -> bool:
    return content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")


def contract_rows(text: str) -> Grid | None:
    """The cells of a CSV upload, or None if the text is some other table."""
    if not re.match(rf'[\s,;"]*{_TITLE}[ \t,;"]*\n', text, re.IGNORECASE):
        return None
    numbered = re.search(r'^\s*"?[0-9]{4}"? *([,;\t|])', text, re.MULTILINE)
    return list(csv.reader(io.StringIO(text), delimiter=numbered[1] if numbered else ",", skipinitialspace=True))


def _filled(grid: Grid) -> list[tuple[int, list[str]]]:
    rows = ((number, [cell.strip() for cell in row]) for number, row in enumerate(grid, 1))
    return [(number, row) for number, row in rows if any(row)]


def is_contract_grid(grid: Grid) -> bool:
    return [as_name("".join(row)) for _, row in _filled(grid)[:1]] == [_TITLE]


def contracts_in_grid(file: str, grid: Grid) -> list[Contract]:
    rows = _filled(grid)[1:]
    if not rows or as_name("".join(rows[0][1])) not in _SUBTITLES:
        raise BadInput(Fault(file, "the line after Contract must be Cont, Sched Profile or Termination"))
    contracts: list[Contract] = []
    is_open = False
    for number, (code, *cells) in rows[1:]:
        if code == _SEPARATOR and not any(cells):
            is_open = False
            continue
        # A first line starts a contract even with no separator, or it would hide behind the one before.
        if not is_open or code in ("1000", "9000"):
            contracts.append(Contract(f"Row {number}"))
        is_open = True
        _read_line(contracts[-1], number, code, cells)
    return _check_heading(contracts, is_termination=as_name("".join(rows[0][1])) == "termination")


def _check_heading(contracts: list[Contract], *, is_termination: bool) -> list[Contract]:
    for contract in contracts:
        if contract.is_termination != is_termination:
            kinds = ("a new contract", "a termination")
            contract.faults.append(
                f"It is {kinds[contract.is_termination]}, where the heading says {kinds[is_termination]}."
            )
    return contracts


def _read_line(contract: Contract, number: int, code: str, cells: list[str]) -> None:
    if code not in _LINES:
        contract.faults.append(f"Row {number} starts with {shown(code)}, which is no line of a capacity contract.")
        return
    names = _LINES[code]
    if any(cells[len(names) :]):
        contract.faults.append(f"Row {number} has more than the {len(names)} values of a {code} line.")
    values = [*cells, *[""] * len(names)]
    if code == _PROFILE:
        contract.profile.append((values[0], values[1]))
    else:
        for name, text in zip(names, values, strict=False):
            contract.set(name, text)


def contracts_in_xml(file: str, content: bytes) -> list[Contract]:
    root = parse_xml(file, content)
    if _xml_name(root.tag) not in ("submitcontracts", "terminatecontracts"):
        raise BadInput(Fault(file, "is not a contract upload: it must be Submit_Contracts or Terminate_Contracts"))
    contracts = [_from_element(Contract(f"Contract {number}"), element) for number, element in enumerate(root, 1)]
    return _check_heading(contracts, is_termination=_xml_name(root.tag) == "terminatecontracts")


def _xml_name(tag: str) -> str:
    return as_name(tag.rpartition("}")[2]).replace("_", "")


def _xml_values(element: Element) -> Iterator[tuple[str, str]]:
    yield from element.attrib.items()
    yield from ((child.tag, "".join(child.itertext())) for child in element if _xml_name(child.tag) != "schedule")


def _from_element(contract: Contract, element: Element) -> Contract:
    for tag, text in _xml_values(element):
        if name := _XML_NAMES.get(_xml_name(tag)):
            contract.set(name, text)
        else:
            contract.faults.append(f"{shown(tag)} is no part of a capacity contract.")
    for profile in (row for child in element if _xml_name(child.tag) == "schedule" for row in child):
        values = {_xml_name(tag): text.strip() for tag, text in _xml_values(profile)}
        contract.profile.append((values.get("interval", ""), values.get("mwamount", "")))
    return contract
