"""What the API of both kinds of auction shares."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from auctions.base.models import AreaResult
from auctions.base.services import cancel_auction
from portal.api.steps import StepsViewSet
from portal.workflow.answer_api import read_answers
from portal.workflow.models.records import LONGEST_TEXT
from portal.workflow.sections import questions_in

AUCTION_FIELDS = ["id", "name", "period", "state", "cleared_at", "approved_at", "cancelled_for"]


class AreaResultSerializer(serializers.ModelSerializer[AreaResult]):
    class Meta:
        model = AreaResult
        fields = ["name", "is_interface", "price", "capacity_mw"]


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class AuctionViewSet(StepsViewSet[Any]):
    noun = "auction"
    change_terms: Callable[..., object]

    def partial_update(self, request: Request, pk: str) -> Response:
        """Changes the terms. A table is replaced whole."""
        auction = self.get_object()
        answers = read_answers(auction, questions_in(auction.sections()), request.data)
        self.change_terms(actor=self.user, auction=auction, answers=answers, now=self.now)
        return self.show(auction)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        return self.step(cancel_auction, ReasonSerializer)
