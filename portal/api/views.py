from collections.abc import Mapping
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from rest_framework import viewsets
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer, Serializer, ValidationError

from portal.api.idempotency import Idempotent

Record = TypeVar("Record", bound=Model)


def _validated(serializer: Serializer[Any]) -> Serializer[Any]:
    # A related field looks its value up unchecked, and PostgreSQL fails on a null character.
    given = serializer.initial_data if isinstance(serializer.initial_data, Mapping) else {}
    if names := [name for name, value in given.items() if isinstance(value, str) and "\0" in value]:
        raise ValidationError({name: ["Null characters are not allowed."] for name in names})
    serializer.is_valid(raise_exception=True)
    return serializer


class ReadsInput(Idempotent):
    def read_input(self, serializer_class: type[Serializer[Any]], **options: Any) -> dict[str, Any]:
        """The request's valid data. An unknown field is refused, since a misspelt one would pass for its default."""
        serializer = _validated(serializer_class(data=self.request.data, context={"request": self.request}, **options))
        if unknown := self.request.data.keys() - serializer.fields.keys():
            raise ValidationError({name: ["There is no such field."] for name in sorted(unknown)})
        return dict(serializer.validated_data)

    def read_query(self, serializer_class: type[Serializer[Any]]) -> dict[str, Any]:
        return dict(_validated(serializer_class(data=self.request.query_params)).validated_data)


class ShowsLists(ReadsInput, viewsets.GenericViewSet[Record]):
    def show_list(self, rows: Any, serializer_class: type[BaseSerializer[Any]]) -> Response:
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(
            serializer_class(page, many=True, context=self.get_serializer_context()).data
        )


class ComputedViewSet(ShowsLists[Any]):
    """For a list that is worked out rather than stored."""

    filter_backends = []


class VisibleViewSet(ShowsLists[Record], viewsets.ReadOnlyModelViewSet[Record]):
    """Lists and shows only what the model's `visible_to` allows. Anything else is a 404."""

    # The queryset's class has `visible_to`, which no shared type can say.
    queryset: Any
    # Off for a deadline's rush, in which the answer to a write shows the record that the service gave back.
    reads_again = True

    def get_queryset(self) -> QuerySet[Record]:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset().none()
        visible: QuerySet[Record] = self.queryset.all().visible_to(self.user)
        return visible

    def show(self, record: Record, status: int = 200) -> Response:
        shown = self.get_queryset().get(pk=record.pk) if self.reads_again else record
        return Response(self.get_serializer(shown).data, status=status)
