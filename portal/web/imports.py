"""What every page that takes a file of tables shares."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponseBase

from portal.tables.schema import Table
from portal.tables.writer import rows_csv, zipped
from portal.web.downloads import attachment
from portal.web.views import FormPage, Page


class ImportPage(FormPage):
    """Its form has a second button, which asks for a preview."""

    offers_preview = True

    def form_valid(self, form: Any) -> Any:
        form.cleaned_data["preview"] = "preview" in self.request.POST
        return super().form_valid(form)


def template_download(tables: Sequence[Table]) -> FileResponse:
    """Each table's headings: one CSV file, or a zip of them."""
    files = {f"{table.name}.csv": rows_csv(table.names, []).encode() for table in tables}
    name, content = next(iter(files.items())) if len(files) == 1 else ("templates.zip", zipped(files))
    return attachment(BytesIO(content), name)


class TemplateDownload(Page):
    tables: Sequence[Table] = ()

    def get(self, request: HttpRequest) -> HttpResponseBase:
        return template_download(self.tables)
