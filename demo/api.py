from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from demo import clock
from demo.views import DemoOnly
from portal.api.fields import TimeField
from portal.api.router import router
from portal.api.views import ReadsInput


class ClockSerializer(serializers.Serializer[Any]):
    to = TimeField(write_only=True)
    now = serializers.DateTimeField(read_only=True)


class DemoViewSet(DemoOnly, ReadsInput, viewsets.ViewSet):
    @extend_schema(request=ClockSerializer, responses=ClockSerializer)
    @action(detail=False, methods=["post"])
    def clock(self, request: Request) -> Response:
        """Moves the clock forward. It exists in demo mode only."""
        clock.move_clock(actor=self.user, **self.read_input(ClockSerializer))
        return Response(ClockSerializer({"now": clock.now()}).data)


router.register("demo", DemoViewSet, "demo")
