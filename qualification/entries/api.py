from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.blocks import PanelSerializer
from portal.api.fields import RequestKeyField, VisibleField
from portal.api.router import router
from portal.api.views import VisibleViewSet
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS
from qualification.entries.lists import EntryFilter
from qualification.entries.models import Entry
from qualification.entries.panels import entry_panels
from qualification.entries.submissions import Starter


class EntrySerializer(serializers.ModelSerializer[Entry]):
    class Meta:
        model = Entry
        fields = "__all__"


class EntryViewSet(VisibleViewSet[Entry]):
    queryset = Entry.objects.all()
    serializer_class = EntrySerializer
    filterset_class = EntryFilter

    @extend_schema(responses=PanelSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def working(self, request: Request, pk: str) -> Response:
        """How each figure was reached, as the resource's page shows it."""
        return self.show_list(entry_panels(self.get_object(), self.user, self.now), PanelSerializer)


class StartSerializer(serializers.Serializer[Any]):
    entry = VisibleField(queryset=Entry.objects.all(), help_text="An ID from `qualified-capacity/`.")
    kind = serializers.CharField(default="", help_text="Where the record has kinds.")
    request_key = RequestKeyField()


ABOUT_ENTRY_FIELDS = [*RECORD_FIELDS, "company", "period", "entry", "submitted_at"]


class AboutEntryViewSet(DraftViewSet[Any]):
    starter: Starter[Any]

    @extend_schema(request=StartSerializer)
    def create(self, request: Request) -> Response:
        """Starts a draft. Answer its `tasks` with PATCH, and then make the move `submit`."""
        return self.show(self.starter.start(actor=self.user, now=self.now, **self.read_input(StartSerializer)), 201)


router.register("qualified-capacity", EntryViewSet, "entry")
