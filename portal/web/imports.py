"""What every page that takes a file of tables shares."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponseBase, JsonResponse
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from portal.progress import progress_for, reported_to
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


class ReportsProgress(Page):
    """For a page that checks a file while its sender waits. A cookie names the watcher, as it outlasts a redirect."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        watcher = request.COOKIES.get("progress", "")
        with reported_to(watcher if re.fullmatch("[0-9a-f]{32}", watcher) else ""):
            return super().dispatch(request, *args, **kwargs)


@method_decorator([login_not_required, never_cache], name="dispatch")
class RequestProgress(Page):
    """Asked with no session, since saving one would wait for SQLite's lock. It tells only a count."""

    def get(self, request: HttpRequest, watcher: str) -> JsonResponse:
        return JsonResponse(progress_for(watcher) or {})


def template_download(tables: Sequence[Table]) -> FileResponse:
    """Each table's headings: one CSV file, or a zip of them."""
    files = {f"{table.name}.csv": rows_csv(table.names, []).encode() for table in tables}
    name, content = next(iter(files.items())) if len(files) == 1 else ("templates.zip", zipped(files))
    return attachment(BytesIO(content), name)


class TemplateDownload(Page):
    tables: Sequence[Table] = ()

    def get(self, request: HttpRequest) -> HttpResponseBase:
        return template_download(self.tables)
