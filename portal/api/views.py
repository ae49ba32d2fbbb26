from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from rest_framework import viewsets
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from portal.web.access import Signed

Record = TypeVar("Record", bound=Model)


class VisibleViewSet(Signed, viewsets.ReadOnlyModelViewSet[Record]):
    """Lists and shows only what the model's `visible_to` allows. Anything else is a 404."""

    # The queryset's class has `visible_to`, which no shared type can say.
    queryset: Any

    def get_queryset(self) -> QuerySet[Record]:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset().none()
        visible: QuerySet[Record] = self.queryset.all().visible_to(self.user)
        return visible

    def read_input(self, serializer_class: type[BaseSerializer[Any]], **options: Any) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data, context=self.get_serializer_context(), **options)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def show(self, record: Record, status: int = 200) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, status=status)

    def show_list(self, rows: Any, serializer_class: type[BaseSerializer[Any]]) -> Response:
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(
            serializer_class(page, many=True, context=self.get_serializer_context()).data
        )
