from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.views import ComputedViewSet, VisibleViewSet
from portal.web.registry import todos_for
from portal.workflow import lists
from portal.workflow.feed import feed_url, renew_feed
from portal.workflow.models import AuditEntry, Job, Notice
from portal.workflow.notices import mark_read
from portal.workflow.record_api import HistorySerializer
from portal.workflow.uploads import confirm_preview
from portal.workflow.waiting import review_queue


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

    @extend_schema(request=None, responses={204: None})
    @action(detail=False, methods=["post"], url_path="read-all")
    def read_all(self, request: Request) -> Response:
        mark_read(actor=self.user, now=self.now)
        return Response(status=204)


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = ["id", "title", "state", "progress", "message", "is_preview", "created_at"]


class UploadSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(help_text="CSV, a workbook or a zip.")
    preview = serializers.BooleanField(
        default=False, help_text="Only say what would change. The job's `confirm/` then loads it."
    )


class JobViewSet(VisibleViewSet[Job]):
    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_class = lists.JobFilter

    @property
    def needs_every_area(self) -> bool:
        return self.action == "confirm"  # which may load anything

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Loads the file that this job previewed, as a new job. A token needs every area for it."""
        return self.show(confirm_preview(actor=self.user, job=self.get_object(), now=self.now), 202)


class AuditSerializer(HistorySerializer):
    class Meta(HistorySerializer.Meta):
        fields = [*HistorySerializer.Meta.fields, "record_name", "record_url"]


class AuditViewSet(VisibleViewSet[AuditEntry]):
    queryset = AuditEntry.objects.select_related("by")
    serializer_class = AuditSerializer
    filterset_class = lists.AuditFilter


class TodoSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="key")
    title = serializers.CharField()
    detail = serializers.CharField()
    url = serializers.CharField()
    due = serializers.DateTimeField(allow_null=True)
    is_optional = serializers.BooleanField()


class FeedSerializer(serializers.Serializer[Any]):
    url = serializers.URLField()


class TodoQuerySerializer(serializers.Serializer[Any]):
    all = serializers.BooleanField(default=False, help_text="Otherwise staff get the first few of each kind.")


class TodoViewSet(ComputedViewSet):
    serializer_class = TodoSerializer

    @property
    def gives_a_secret(self) -> bool:
        return self.action == "feed"

    @extend_schema(parameters=[TodoQuerySerializer])
    def list(self, request: Request) -> Response:
        """What you owe and when, as on your home page."""
        is_brief = not self.read_query(TodoQuerySerializer)["all"]
        return self.show_list(todos_for(self.user, self.now, is_brief=is_brief), TodoSerializer)

    @extend_schema(responses=FeedSerializer)
    @action(detail=False)
    def feed(self, request: Request) -> Response:
        """The address of your iCalendar feed. It is a secret, so a token that only reads is refused."""
        return Response({"url": feed_url(self.user)})

    @extend_schema(request=None, responses=FeedSerializer)
    @feed.mapping.post
    def replace_feed(self, request: Request) -> Response:
        """Gives the feed a new address, and ends the old one."""
        renew_feed(actor=self.user, now=self.now)
        return Response({"url": feed_url(self.user)})


class QueueItemSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="record.pk")
    kind = serializers.CharField(source="record._meta.verbose_name")
    name = serializers.CharField(source="record")
    summary = serializers.CharField(source="record.summary")
    url = serializers.CharField(source="record.get_absolute_url")
    assignee = serializers.IntegerField(source="assignee_id", allow_null=True)
    action = serializers.CharField()
    role = serializers.CharField()
    days_waiting = serializers.IntegerField()
    due = serializers.DateTimeField(allow_null=True)


class QueueQuerySerializer(serializers.Serializer[Any]):
    assigned = serializers.ChoiceField(["me", "nobody"], required=False)


class QueueViewSet(ComputedViewSet):
    serializer_class = QueueItemSerializer

    @extend_schema(parameters=[QueueQuerySerializer])
    def list(self, request: Request) -> Response:
        query = self.read_query(QueueQuerySerializer)
        return self.show_list(review_queue(self.user, self.now, **query), QueueItemSerializer)


router.register("todos", TodoViewSet, "todo")
router.register("review-queue", QueueViewSet, "queue")
router.register("notices", NoticeViewSet, "notice")
router.register("jobs", JobViewSet, "job")
router.register("audit", AuditViewSet, "audit")
