from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.views import VisibleViewSet
from portal.workflow import lists
from portal.workflow.models import AuditEntry, Job, Notice
from portal.workflow.notices import mark_read
from portal.workflow.record_api import HistorySerializer


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    class Meta:
        model = Notice
        fields = ["id", "subject", "body", "url", "created_at", "read_at"]


class NoticeViewSet(VisibleViewSet[Notice]):
    queryset = Notice.objects.all()
    serializer_class = NoticeSerializer
    filterset_class = lists.NoticeFilter

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def read(self, request: Request, pk: str) -> Response:
        notice = self.get_object()
        mark_read(actor=self.user, notice=notice, now=self.now)
        return self.show(notice)


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = ["id", "title", "state", "progress", "message", "created_at"]


class JobViewSet(VisibleViewSet[Job]):
    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_class = lists.JobFilter


class AuditSerializer(HistorySerializer):
    class Meta(HistorySerializer.Meta):
        fields = [*HistorySerializer.Meta.fields, "record_name", "record_url"]


class AuditViewSet(VisibleViewSet[AuditEntry]):
    queryset = AuditEntry.objects.select_related("by")
    serializer_class = AuditSerializer
    filterset_class = lists.AuditFilter


router.register("notices", NoticeViewSet, "notice")
router.register("jobs", JobViewSet, "job")
router.register("audit", AuditViewSet, "audit")
