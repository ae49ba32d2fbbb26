from typing import Any

from django.db.models import QuerySet
from rest_framework.pagination import PageNumberPagination

from portal.paged import keys_first


class Pagination(PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000

    def paginate_queryset(self, queryset: Any, *args: Any, **kwargs: Any) -> Any:
        rows: Any = keys_first(queryset) if isinstance(queryset, QuerySet) else queryset
        return super().paginate_queryset(rows, *args, **kwargs)
