from typing import Any

from django.db.models import QuerySet
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from portal.long_lists import MOST_COUNTED, CountsSoFar, StoredRows


class Pagination(PageNumberPagination):
    django_paginator_class = CountsSoFar
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000
    page: Any

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        rows: Any = StoredRows(queryset) if isinstance(queryset, QuerySet) else queryset
        if isinstance(rows, StoredRows):  # a program that follows `next` must miss no row
            rows.may_read_backwards = request.query_params.get(self.page_query_param) in self.last_page_strings
        return super().paginate_queryset(rows, request, view)

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        if self.page.paginator.has_uncounted:
            response.data["count"] = None
        return response

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        whole = super().get_paginated_response_schema(schema)
        about = f"May be null in a list of over {MOST_COUNTED:,} records. `page=last` always has it."
        whole["properties"]["count"] |= {"nullable": True, "description": about}
        return whole
