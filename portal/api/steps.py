"""For actions that hand one record to a service, and answer with the record as it then is."""

from collections.abc import Callable
from typing import Any

from rest_framework.response import Response
from rest_framework.serializers import Serializer

from portal.api.views import Record, VisibleViewSet


class StepsViewSet(VisibleViewSet[Record]):
    # What its services call the record.
    noun: str

    def step(self, service: Callable[..., object], serializer: type[Serializer[Any]] = Serializer) -> Response:
        record = self.get_object()
        service(actor=self.user, now=self.now, **{self.noun: record}, **self.read_input(serializer))
        return self.show(record)
