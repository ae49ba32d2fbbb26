from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.views import ReadsInput
from portal.operations.status import system_status
from portal.operations.verifying import start_verifying
from portal.workflow.api import JobSerializer
from portal.workflow.models import Heartbeat


class HeartbeatSerializer(serializers.ModelSerializer[Heartbeat]):
    class Meta:
        model = Heartbeat
        fields = ["task", "started_at", "finished_at", "faults"]


class SystemStatusSerializer(serializers.Serializer[Any]):
    warnings = serializers.ListField(child=serializers.CharField())
    services = serializers.DictField(child=serializers.BooleanField())
    heartbeats = HeartbeatSerializer(many=True)
    jobs = serializers.DictField(child=serializers.IntegerField())
    emails_waiting = serializers.IntegerField()
    trail_head = serializers.CharField()


class SystemViewSet(ReadsInput, viewsets.ViewSet):
    @extend_schema(responses=SystemStatusSerializer)
    @action(detail=False)
    def status(self, request: Request) -> Response:
        """For staff: the last deadline sweep, the jobs, and the head of the audit trail."""
        return Response(SystemStatusSerializer(system_status(self.user)).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def verify(self, request: Request) -> Response:
        """Starts a job that checks the audit trail, the documents and the statements."""
        return Response(JobSerializer(start_verifying(actor=self.user, now=self.now)).data, status=202)


router.register("system", SystemViewSet, "system")
