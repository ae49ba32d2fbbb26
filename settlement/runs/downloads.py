from io import BytesIO

from django.db.models import QuerySet
from django.http import FileResponse, Http404

from portal.tables.writer import rows_csv
from portal.web.downloads import attachment
from settlement.cli import HEADINGS
from settlement.runs.models import Line, Run


def lines_download(lines: QuerySet[Line], name: str) -> FileResponse:
    """The same columns as `fcm settle --format csv`."""
    rows = lines.values_list("run__month", *HEADINGS[1:])
    return attachment(BytesIO(rows_csv(HEADINGS, rows).encode()), f"{name}.csv")


def run_lines_download(run: Run) -> FileResponse:
    return lines_download(run.lines.all(), f"lines-{run.month}-run-{run.number}")


def inputs_download(run: Run) -> FileResponse:
    if not run.inputs:
        raise Http404
    return attachment(run.inputs.open("rb"), f"inputs-{run.month}-run-{run.number}.zip")
