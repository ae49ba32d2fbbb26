"""The ISO's letters, as PDF. Each is written once, when it is issued, and kept among the record's documents."""

import hashlib
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from io import BytesIO
from itertools import groupby
from threading import Lock
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import pymupdf_fonts
from django.core.files.base import ContentFile
from django.utils.text import slugify
from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import LETTER as PAGE
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, HRFlowable, Paragraph, SimpleDocTemplate, Table

from portal.accounts.models import User
from portal.dates import show_time
from portal.web.blocks import Grid
from portal.workflow.models import Answer, Document, WorkflowRecord
from portal.workflow.models.records import LETTER

_WIDTH = 6.3 * inch
_NAVY, _GREY = colors.HexColor("#11293f"), colors.HexColor("#526070")
_BODY = ParagraphStyle("body", fontName="NotoSans", fontSize=10, leading=14)
_LABEL = ParagraphStyle("label", _BODY, textColor=_GREY)
_HEADING = ParagraphStyle("heading", _BODY, fontName="NotoSans-Bold", fontSize=11.5, spaceBefore=14, spaceAfter=5)
_TITLE = ParagraphStyle("title", _HEADING, fontSize=17, leading=22, textColor=_NAVY)
_RULED: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LINEABOVE", (0, 0), (-1, -1), 0.4, colors.lightgrey)]


class _SharedFont(TTFont):
    """Embedding a font moves one cursor through its file, so threads take turns."""

    _turn = Lock()

    def addObjects(self, doc: Any) -> None:  # noqa: N802
        with self._turn:
            super().addObjects(doc)


@cache
def _load_fonts() -> None:
    """PDF's own fonts stop at Western European letters. Noto Sans has all of Latin, Greek and Cyrillic."""
    for style, code in ((_BODY, "notos"), (_HEADING, "notosbo")):
        registerFont(_SharedFont(style.fontName, BytesIO(pymupdf_fonts.myfont(code))))


def _paragraph(text: str, style: ParagraphStyle = _BODY) -> Paragraph:
    """ReportLab reads markup, so users' text is escaped. Its font has no minus sign."""
    return Paragraph(escape(text).replace("\n", "<br/>").replace("−", "-"), style)


class Letter(NamedTuple):
    title: str
    answers: Sequence[Answer] = ()
    grids: Sequence[Grid] = ()


def _grid(grid: Grid) -> list[Flowable]:
    def cells(row: Sequence[str], style: ParagraphStyle) -> list[Paragraph]:
        right = ParagraphStyle("figure", style, alignment=TA_RIGHT)
        return [_paragraph(cell, right if n in grid.figures else style) for n, cell in enumerate(row)]

    # By the longest text, within limits, so that a figure stays on one line.
    longest = (max(map(len, column)) for column in zip(grid.headings, *grid.rows, strict=True))
    weights = [
        max(length, 8) + 6 if n in grid.figures else min(max(length, 8) + 4, 60) for n, length in enumerate(longest)
    ]
    widths = [_WIDTH * weight / sum(weights) for weight in weights]
    rows = [cells(grid.headings, _LABEL), *(cells(row, _BODY) for row in grid.rows)]
    return [_paragraph(grid.title, _HEADING), Table(rows, widths, style=_RULED, repeatRows=1), _paragraph(grid.note)]


def _footer(canvas: Canvas, document: Any) -> None:
    canvas.setFont(_BODY.fontName, 8)
    canvas.setFillColor(_GREY)
    canvas.drawCentredString(PAGE[0] / 2, inch / 2, f"{document.title}, page {document.page}")


def letter_pdf(letter: Letter, preamble: str) -> bytes:
    _load_fonts()
    title, answers, grids = letter
    story: list[Flowable] = [
        _paragraph("Forward Capacity Market", _LABEL),
        _paragraph(title, _TITLE),
        HRFlowable(width="100%", color=_NAVY, spaceAfter=8),
        _paragraph(preamble),
    ]
    for section, group in groupby(answers, key=lambda answer: answer.section):
        rows = [[_paragraph(answer.label, _LABEL), _paragraph(answer.text)] for answer in group]
        story += [
            _paragraph(section, _HEADING),
            Table(rows, [2.3 * inch, _WIDTH - 2.3 * inch], style=_RULED, splitInRow=1),
        ]
    story += [part for grid in grids for part in _grid(grid)]
    output = BytesIO()
    SimpleDocTemplate(output, pagesize=PAGE, title=title, author="The ISO", invariant=True).build(
        story, onLaterPages=_footer
    )
    return output.getvalue()


def keep_letter(record: WorkflowRecord, letter: Letter, *, actor: User, reason: str, now: datetime) -> None:
    preamble = f"{record}\n{record.summary()}\nIssued {show_time(now)} by {actor}, for the ISO"
    explanation = [Answer("Explanation", "The ISO's reasons", reason)] if reason else []
    content = letter_pdf(letter._replace(answers=[*letter.answers, *explanation]), preamble)
    name = f"{slugify(letter.title)}-{record.pk}.pdf"
    Document.objects.create(
        record=record,
        by=actor,
        at=now,
        kind=LETTER,
        name=name,
        file=ContentFile(content, name),
        size=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
        is_submitted=True,
    )
