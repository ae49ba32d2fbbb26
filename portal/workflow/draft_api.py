"""The API of a record that a company fills in: its answers, its task list and its documents."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.web.downloads import attachment
from portal.workflow import documents, services
from portal.workflow.answer_api import read_answers
from portal.workflow.definition import Record
from portal.workflow.models import Document
from portal.workflow.record_api import SignedSerializer, WorkflowViewSet
from portal.workflow.sections import for_a_list, tables_among
from portal.workflow.selectors import Task, tasks_of


def _words(source: str) -> serializers.ListField:
    return serializers.ListField(source=source, child=serializers.CharField())


class TaskSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="section.slug")
    title = serializers.CharField(source="section.title")
    stage = serializers.CharField(source="section.stage")
    section = serializers.CharField(source="section.tariff")
    is_locked = serializers.BooleanField(source="section.is_locked")
    questions = _words("section.questions")
    documents = _words("section.documents")
    optional = serializers.SerializerMethodField()
    missing = serializers.ListField(child=serializers.CharField())

    def get_optional(self, task: Task) -> list[str]:
        return sorted(task.section.optional)


class DocumentSerializer(SignedSerializer):
    file = serializers.FileField(write_only=True)

    class Meta:
        model = Document
        fields = ["id", "kind", "file", "name", "size", "sha256", "by", "at", "removed_at"]
        read_only_fields = ["name", "size", "sha256", "at", "removed_at"]


_DOCUMENT_ID = OpenApiParameter("document", int, OpenApiParameter.PATH)


class DraftViewSet(WorkflowViewSet[Record]):
    def get_queryset(self) -> QuerySet[Record]:
        tables = tables_among(self.workflow.model, self.workflow.model.QUESTIONS)
        return super().get_queryset().prefetch_related(*(for_a_list(tables) if self.action == "list" else tables))

    def partial_update(self, request: Request, pk: str) -> Response:
        """Changes the answers that you send. With `version`, the edit is refused if others were saved since."""
        record = self.get_object()
        answers = read_answers(
            record, record.QUESTIONS, request.data, version=serializers.IntegerField(allow_null=True)
        )
        version = answers.pop("version", None)
        return self.show(
            services.edit_record(self.workflow, record, answers, actor=self.user, version=version, now=self.now)
        )

    @extend_schema(responses=TaskSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def tasks(self, request: Request, pk: str) -> Response:
        """The sections that this record asks, given its answers so far, and what each still lacks."""
        record = self.get_object()
        return self.show_list(tasks_of(record, record.sections()), TaskSerializer)

    @extend_schema(responses=DocumentSerializer(many=True))
    @action(detail=True, filter_backends=[], parser_classes=[MultiPartParser])
    def documents(self, request: Request, pk: str) -> Response:
        return self.show_list(self.get_object().documents_for(self.user).select_related("by"), DocumentSerializer)

    @extend_schema(request=DocumentSerializer, responses={201: DocumentSerializer})
    @documents.mapping.post
    def attach_document(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        data = self.read_input(DocumentSerializer)
        document = documents.attach_document(self.workflow, record, actor=self.user, now=self.now, **data)
        return Response(DocumentSerializer(document).data, status=201)

    @extend_schema(parameters=[_DOCUMENT_ID], responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True, url_path=r"documents/(?P<document>[0-9]+)")
    def document(self, request: Request, pk: str, document: str) -> HttpResponseBase:
        found = get_object_or_404(self.get_object().documents_for(self.user), pk=document)
        return attachment(found.file.open("rb"), found.name)

    @extend_schema(parameters=[_DOCUMENT_ID])
    @document.mapping.delete
    def remove_document(self, request: Request, pk: str, document: str) -> Response:
        record = self.get_object()
        found = get_object_or_404(record.documents, pk=document)
        documents.remove_document(self.workflow, record, found, actor=self.user, now=self.now)
        return Response(status=204)
