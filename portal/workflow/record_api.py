"""The API that every workflow record has."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.views import VisibleViewSet
from portal.web.downloads import attachment
from portal.workflow import documents, services
from portal.workflow.definition import Record, Workflow
from portal.workflow.models import AuditEntry, Comment, Decision, Document, Revision
from portal.workflow.models.records import LONGEST_TEXT
from portal.workflow.selectors import for_audience

RECORD_FIELDS = ["id", "state", "version", "moves", "created_at", "state_since"]


class RecordSerializer(serializers.ModelSerializer[Record]):
    moves = serializers.SerializerMethodField(help_text="The moves that you may make now.")

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_moves(self, record: Record) -> list[str]:
        view = self.context["view"]
        return [move.name for move in view.workflow.moves_for(view.user, record)]


class MoveSerializer(serializers.Serializer[None]):
    move = serializers.CharField()
    reason = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_TEXT)
    attested = serializers.BooleanField(default=False)
    version = serializers.IntegerField(
        required=False, help_text="If given, the move is refused when it is out of date."
    )


class CheckSerializer(serializers.Serializer[None]):
    passed = serializers.BooleanField()
    text = serializers.CharField()
    section = serializers.CharField()


class OpenMoveSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    needs_reason = serializers.BooleanField()
    attestation = serializers.CharField()
    checks = CheckSerializer(many=True)


class SignedSerializer(serializers.ModelSerializer[Any]):
    by = serializers.StringRelatedField[Any]()


class RevisionSerializer(SignedSerializer):
    class Meta:
        model = Revision
        fields = ["id", "number", "by", "at", "answers"]


class DecisionSerializer(SignedSerializer):
    class Meta:
        model = Decision
        fields = ["id", "move", "outcome", "reason", "revision", "by", "at"]


class HistorySerializer(SignedSerializer):
    class Meta:
        model = AuditEntry
        fields = ["id", "action", "reason", "by", "at"]


class CommentSerializer(SignedSerializer):
    class Meta:
        model = Comment
        fields = ["id", "text", "staff_only", "by", "at"]
        read_only_fields = ["at"]


class DocumentSerializer(SignedSerializer):
    file = serializers.FileField(write_only=True)

    class Meta:
        model = Document
        fields = ["id", "kind", "file", "name", "size", "sha256", "by", "at", "removed_at"]
        read_only_fields = ["name", "size", "sha256", "at", "removed_at"]


class WorkflowViewSet(VisibleViewSet[Record]):
    workflow: Workflow[Record]

    @extend_schema(responses=OpenMoveSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def moves(self, request: Request, pk: str) -> Response:
        """The moves that you may make now, each with the result of its checks."""
        record = self.get_object()
        moves = [
            {**vars(move), "checks": move.checks(record, self.now)}
            for move in self.workflow.moves_for(self.user, record)
        ]
        return self.show_list(moves, OpenMoveSerializer)

    @extend_schema(request=MoveSerializer)
    @moves.mapping.post
    def make_move(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        data = self.read_input(MoveSerializer)
        return self.show(
            services.make_move(self.workflow, record, data.pop("move"), actor=self.user, now=self.now, **data)
        )

    @extend_schema(responses=RevisionSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def revisions(self, request: Request, pk: str) -> Response:
        return self.show_list(self.get_object().revisions.select_related("by"), RevisionSerializer)

    @extend_schema(responses=DecisionSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def decisions(self, request: Request, pk: str) -> Response:
        return self.show_list(self.get_object().decisions.select_related("by"), DecisionSerializer)

    @extend_schema(responses=HistorySerializer(many=True))
    @action(detail=True, filter_backends=[])
    def history(self, request: Request, pk: str) -> Response:
        return self.show_list(for_audience(self.get_object().history.all(), self.user), HistorySerializer)

    @extend_schema(responses=CommentSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def comments(self, request: Request, pk: str) -> Response:
        return self.show_list(for_audience(self.get_object().comments.all(), self.user), CommentSerializer)

    @extend_schema(request=CommentSerializer, responses={201: CommentSerializer})
    @comments.mapping.post
    def add_comment(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        data = self.read_input(CommentSerializer)
        comment = services.add_comment(self.workflow, record, actor=self.user, now=self.now, **data)
        return Response(CommentSerializer(comment).data, status=201)


_DOCUMENT_ID = OpenApiParameter("document", int, OpenApiParameter.PATH)


class DocumentedViewSet(WorkflowViewSet[Record]):
    """For a workflow whose records take documents."""

    @extend_schema(responses=DocumentSerializer(many=True))
    @action(detail=True, filter_backends=[], parser_classes=[MultiPartParser])
    def documents(self, request: Request, pk: str) -> Response:
        return self.show_list(self.get_object().documents.select_related("by"), DocumentSerializer)

    @extend_schema(request=DocumentSerializer, responses={201: DocumentSerializer})
    @documents.mapping.post
    def attach_document(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        data = self.read_input(DocumentSerializer)
        document = documents.attach_document(self.workflow, record, actor=self.user, now=self.now, **data)
        return Response(DocumentSerializer(document).data, status=201)

    @extend_schema(parameters=[_DOCUMENT_ID], responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, url_path=r"documents/(?P<document>[0-9]+)")
    def document(self, request: Request, pk: str, document: str) -> HttpResponseBase:
        found = get_object_or_404(self.get_object().documents, pk=document)
        return attachment(found.file.open("rb"), found.name)

    @extend_schema(parameters=[_DOCUMENT_ID])
    @document.mapping.delete
    def remove_document(self, request: Request, pk: str, document: str) -> Response:
        record = self.get_object()
        found = get_object_or_404(record.documents, pk=document)
        documents.remove_document(self.workflow, record, found, actor=self.user, now=self.now)
        return Response(status=204)
