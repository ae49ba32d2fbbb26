from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import IsAuthenticated, IsAuthenticatedOrReadOnly
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.blocks import GridSerializer
from portal.api.router import router
from portal.api.views import ComputedViewSet, ShowsLists
from portal.market.models import Period
from qualification.postings import services
from qualification.postings.models import Posting
from qualification.postings.search import STATES, TYPES, Search
from qualification.postings.tables import confidential_filings
from qualification.schedules.api import ScheduledPeriodSerializer


class PostingSerializer(serializers.ModelSerializer[Posting]):
    grids = GridSerializer(many=True)

    class Meta:
        model = Posting
        fields = "__all__"


class PublishSerializer(ScheduledPeriodSerializer):
    kind = serializers.ChoiceField(Posting.Kind.choices)


class PostingViewSet(ShowsLists[Posting], viewsets.ReadOnlyModelViewSet[Posting]):
    """Reading needs no account."""

    queryset = Posting.objects.all()
    serializer_class = PostingSerializer
    permission_classes = [IsAuthenticatedOrReadOnly]
    filterset_fields = ["period", "kind"]

    @extend_schema(request=PublishSerializer)
    def create(self, request: Request) -> Response:
        posting = services.publish(actor=self.user, now=self.now, **self.read_input(PublishSerializer))
        return Response(PostingSerializer(posting).data, status=201)

    @extend_schema(parameters=[ScheduledPeriodSerializer], responses=GridSerializer(many=True))
    @action(detail=False, permission_classes=[IsAuthenticated], filter_backends=[])
    def confidential(self, request: Request) -> Response:
        """For ISO staff: the tables that go to the Commission in confidence."""
        self.user.require_role(*services.FILING_READERS)
        return self.show_list(confidential_filings(**self.read_query(ScheduledPeriodSerializer)), GridSerializer)


class SearchSerializer(serializers.Serializer[Any]):
    q = serializers.CharField(default="", help_text="Part of a name or an ID.")
    period = serializers.PrimaryKeyRelatedField(queryset=Period.objects.all(), required=False)
    zone = serializers.CharField(default="")
    type = serializers.ChoiceField(TYPES, default="")
    state = serializers.ChoiceField(STATES, default="")


class FoundSerializer(serializers.Serializer[Any]):
    what, name, id, period = (serializers.CharField() for _ in range(4))
    zone, type, state, url = (serializers.CharField() for _ in range(4))
    summer_mw = serializers.DecimalField(9, 3, allow_null=True)


class SearchViewSet(ComputedViewSet):
    @extend_schema(parameters=[SearchSerializer], responses=FoundSerializer(many=True))
    def list(self, request: Request) -> Response:
        """Up to 200 each of projects, entries of Qualified Capacity and resources."""
        return self.show_list(Search(self.user, **self.read_query(SearchSerializer)).results(), FoundSerializer)


router.register("postings", PostingViewSet, "posting")
router.register("search", SearchViewSet, "search")
