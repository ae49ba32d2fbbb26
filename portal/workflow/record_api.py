"""The API that every workflow record has."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.blocks import PanelSerializer
from portal.api.serializers import BuildsFieldsOnce
from portal.api.views import VisibleViewSet
from portal.web.blocks import panels_from
from portal.workflow import services
from portal.workflow.answer_api import AnswersSerializer, read_answers
from portal.workflow.definition import Move, Record, Workflow
from portal.workflow.models import AuditEntry, Comment, Decision, Revision
from portal.workflow.models.records import LONGEST_TEXT
from portal.workflow.sections import questions_in
from portal.workflow.selectors import comments_for, history_for, possible_assignees

RECORD_FIELDS = ["id", "state", "version", "moves", "created_at", "state_since"]


class RecordSerializer(AnswersSerializer[Record]):
    moves = serializers.SerializerMethodField(help_text="The moves that you may make now.")

    @property
    def may_withhold(self) -> list[str]:
        return list(getattr(self.Meta.model, "QUESTIONS", ()))

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_moves(self, record: Record) -> list[str]:
        view = self.context["view"]
        return [move.name for move in view.workflow.moves_for(view.user, record, view.now)]

    def to_representation(self, record: Record) -> dict[str, Any]:
        """Staff read the answers that a company is working on from its revisions, once they are sent."""
        shown, view = super().to_representation(record), self.context["view"]
        unsent = not view.user.reads_drafts and record.state in view.workflow.editors
        return {**shown, **dict.fromkeys(questions_in(record.open_sections()))} if unsent else shown


class MoveSerializer(BuildsFieldsOnce):
    move = serializers.CharField()
    reason = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_TEXT)
    attested = serializers.BooleanField(default=False)
    answers = serializers.DictField(default=dict, help_text="The fields that the move `asks` for.")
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
    asks = serializers.ListField(child=serializers.CharField(), help_text="Fields to send in `answers`.")
    checks = CheckSerializer(many=True)


class AssignSerializer(serializers.Serializer[Any]):
    assignee = serializers.IntegerField(allow_null=True, help_text="The ID of a member of staff.")


class SignedSerializer(serializers.ModelSerializer[Any]):
    by = serializers.StringRelatedField[Any](allow_null=True)


class RevisionSerializer(SignedSerializer):
    class Meta:
        model = Revision
        fields = ["id", "number", "receipt", "by", "at", "answers"]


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


def _asked(move: Move[Record], record: Record) -> list[str]:
    return questions_in(filter(None, [move.asks(record)]))


class WorkflowViewSet(VisibleViewSet[Record]):
    workflow: Workflow[Record]
    # Whether a move may keep the related rows that its request has read. See `make_move`.
    keeps_related_rows = False

    @extend_schema(responses=OpenMoveSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def moves(self, request: Request, pk: str) -> Response:
        """The moves that you may make now, each with the result of its checks."""
        record = self.get_object()
        moves = [
            {**vars(move), "asks": _asked(move, record), "checks": self.workflow.checks_for(move, record, self.now)}
            for move in self.workflow.moves_for(self.user, record, self.now)
        ]
        return self.show_list(moves, OpenMoveSerializer)

    @extend_schema(request=MoveSerializer)
    @moves.mapping.post
    def make_move(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        data = self.read_input(MoveSerializer)
        name = data.pop("move")
        if (move := self.workflow.move(name)) and move.is_open_to(self.user, record):
            if move.is_edit:
                raise serializers.ValidationError({"move": ["Make this move with a PATCH of what changes."]})
            data["answers"] = read_answers(record, _asked(move, record), data["answers"])
        data["is_just_read"] = self.keeps_related_rows
        return self.show(services.make_move(self.workflow, record, name, actor=self.user, now=self.now, **data))

    @extend_schema(request=AssignSerializer)
    @action(detail=True, methods=["post"])
    def assign(self, request: Request, pk: str) -> Response:
        record, chosen = self.get_object(), self.read_input(AssignSerializer)["assignee"]
        assignee = next((person for person in possible_assignees(self.workflow) if person.pk == chosen), None)
        if chosen is not None and assignee is None:
            raise serializers.ValidationError({"assignee": ["Nobody with this ID decides on this kind of record."]})
        return self.show(services.assign(self.workflow, record, actor=self.user, assignee=assignee, now=self.now))

    @extend_schema(responses=PanelSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def working(self, request: Request, pk: str) -> Response:
        """The findings and calculations that the record's page shows you."""
        return self.show_list(
            panels_from(self.workflow.panels, self.get_object(), self.user, self.now), PanelSerializer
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
        return self.show_list(history_for(self.get_object(), self.user), HistorySerializer)

    @extend_schema(responses=CommentSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def comments(self, request: Request, pk: str) -> Response:
        return self.show_list(comments_for(self.get_object(), self.user), CommentSerializer)

    @extend_schema(request=CommentSerializer, responses={201: CommentSerializer})
    @comments.mapping.post
    def add_comment(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        data = self.read_input(CommentSerializer)
        comment = services.add_comment(self.workflow, record, actor=self.user, now=self.now, **data)
        return Response(CommentSerializer(comment).data, status=201)
