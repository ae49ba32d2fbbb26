"""A list's export, as someone downloads it, edits it and sends it back."""

import codecs
import csv
import io
import re
from dataclasses import dataclass

import polars as pl
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.tables.faults import Findings
from portal.tables.reader import read_table
from portal.tables.schema import Column, Kind, Table
from portal.tables.sources import Sheet, sheets_in
from portal.tables.values import parse_text
from portal.tables.writer import workbook


@dataclass
class Export:
    name: str
    content: bytes

    def __post_init__(self):
        [self.sheet] = sheets_in(self.name, self.content)
        cells = self.sheet.read()
        grid = cells if isinstance(cells, list) else list(csv.reader(io.StringIO(cells.decode("utf-8-sig"))))
        self.headings, *self.cells = grid or [[]]
        self.rows = self._as_downloaded()

    def _as_downloaded(self):
        return [dict(zip(self.headings, row, strict=False)) for row in self.cells]

    def file(self):
        """The very bytes, unless `rows` has been edited."""
        if self.rows == self._as_downloaded():
            return SimpleUploadedFile(self.name, self.content)
        grid = [self.headings, *([row.get(heading, "") for heading in self.headings] for row in self.rows)]
        if self.name.endswith(".xlsx"):
            return SimpleUploadedFile(self.name, workbook({self.sheet.name: grid}))
        csv.writer(text := io.StringIO()).writerows(grid)
        return SimpleUploadedFile(self.name, text.getvalue().encode())


def export(client, url, file_format="csv"):
    answer = client.get(f"{url}{'&' if '?' in url else '?'}export={file_format}")
    name = answer["Content-Disposition"].partition('filename="')[2].removesuffix('"')
    return Export(name, answer.getvalue())


def _cell(text):
    """A workbook has 1.5 where CSV has 1.500."""
    text = parse_text(text, longest=10**6)
    return text.rstrip("0").removesuffix(".") if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) else text


def read_back(exported):
    """Every cell, through the product's reader, which is given a row of headings of its own above the file's."""
    width = max(map(len, [exported.headings, *exported.cells]))
    table = Table("list", tuple(Column(f"c{n}", Kind(pl.String(), _cell), optional=True) for n in range(width or 1)))
    content, findings = exported.sheet.read(), Findings()
    if isinstance(content, bytes):
        content = f"{','.join(table.names)}\n".encode("utf-8-sig") + content.removeprefix(codecs.BOM_UTF8)
    else:
        content = [table.names, *content]
    frame = read_table(Sheet(table.name, exported.name, lambda: content), table, findings)
    findings.raise_faults()
    return frame.select(table.names).rows()
