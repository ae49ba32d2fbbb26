"""Any list's export, from the page's own view, so that the two have the same rows, columns and rights."""

from copy import copy
from functools import cached_property
from typing import Any
from urllib.parse import urlsplit

from django.http import FileResponse, QueryDict
from django.urls import Resolver404, ResolverMatch, resolve
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request

from portal.api.views import ReadsInput
from portal.web.exports import Exports, filter_errors

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class ExportQuerySerializer(serializers.Serializer[Any]):
    list = serializers.CharField(
        max_length=2000, help_text="The page's address, with its filters: `/resources/?period=2027-28`."
    )


class ExportViewSet(ReadsInput, viewsets.ViewSet):
    @cached_property
    def match(self) -> ResolverMatch | None:
        try:
            match = resolve(urlsplit(self.request.query_params.get("list", "")).path)
        except (Resolver404, ValueError):
            return None
        return match if issubclass(getattr(match.func, "view_class", object), Exports) else None

    @property
    def stands_for(self) -> Any:
        """A token needs the area of the list that it asks for."""
        return self.match and self.match.func.view_class  # type: ignore[attr-defined]

    @extend_schema(parameters=[ExportQuerySerializer], responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=False)
    def csv(self, request: Request) -> FileResponse:
        """What the page's Export CSV link gives."""
        return self._export("csv")

    @extend_schema(parameters=[ExportQuerySerializer], responses={(200, _XLSX): OpenApiTypes.BINARY})
    @action(detail=False)
    def xlsx(self, request: Request) -> FileResponse:
        """What the page's Export XLSX link gives."""
        return self._export("xlsx")

    def _export(self, file_format: str) -> FileResponse:
        address = self.read_query(ExportQuerySerializer)["list"]
        if self.match is None:
            raise serializers.ValidationError({"list": ["Give the address of a page that exports, like /resources/."]})
        asked, parts = copy(self.request._request), urlsplit(address)
        query = QueryDict(parts.query, mutable=True)
        query["export"] = file_format
        vars(asked).update(path=parts.path, path_info=parts.path, GET=query, resolver_match=self.match)
        answer = self.match.func(asked, *self.match.args, **self.match.kwargs)
        if not isinstance(answer, FileResponse):
            raise serializers.ValidationError({"list": filter_errors(answer.context_data)})
        return answer
