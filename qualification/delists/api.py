from rest_framework import serializers

from portal.api.router import router
from portal.workflow.record_api import RecordSerializer
from qualification.delists.lists import BidFilter
from qualification.delists.models import Bid
from qualification.delists.workflow import BID_STARTER, BIDS
from qualification.entries.api import ABOUT_ENTRY_FIELDS, AboutEntryViewSet


class BidSerializer(RecordSerializer[Bid]):
    election = serializers.ChoiceField(Bid.Election.choices, allow_blank=True, read_only=True)

    class Meta:
        model = Bid
        fields = [*ABOUT_ENTRY_FIELDS, "kind", *Bid.QUESTIONS, "determined_at", "respond_by", "election"]


class BidViewSet(AboutEntryViewSet):
    workflow, starter = BIDS, BID_STARTER
    queryset = Bid.objects.with_details()
    serializer_class = BidSerializer
    filterset_class = BidFilter


router.register("de-list-bids", BidViewSet, "bid")
