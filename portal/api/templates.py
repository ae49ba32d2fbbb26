from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from portal.tables.schema import Table
from portal.web.imports import template_download


def template_action(*tables: Table) -> Any:
    """For a view set that takes these tables in a file. Assign it to `template`."""

    @extend_schema(responses={(200, "text/csv" if len(tables) == 1 else "application/zip"): OpenApiTypes.BINARY})
    @action(detail=False)
    def template(self: Any, request: Request) -> HttpResponseBase:
        """The headings of the file that an upload here takes."""
        return template_download(tables)

    return template
