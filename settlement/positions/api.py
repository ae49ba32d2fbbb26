from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import MonthField
from portal.api.router import router
from portal.api.views import ComputedViewSet, VisibleViewSet
from portal.market.api import CausedSerializer
from portal.market.models import Period
from settlement.inputs.models import LoadTransfer
from settlement.positions.selectors import load_obligations, readable_companies


class LoadQuerySerializer(serializers.Serializer[Any]):
    period = serializers.PrimaryKeyRelatedField(queryset=Period.objects.all(), pk_field=serializers.CharField())
    participant = serializers.CharField(required=False, help_text="Staff must give one. By default, your own company.")


class LoadObligationSerializer(serializers.Serializer[Any]):
    zone = serializers.CharField()
    month = MonthField()
    requirement_mw, hqicc_mw, self_supply_mw = (serializers.DecimalField(12, 3) for _ in range(3))
    bilaterals_mw, obligation_mw = (serializers.DecimalField(12, 3) for _ in range(2))


class LoadObligationViewSet(ComputedViewSet):
    @extend_schema(parameters=[LoadQuerySerializer], responses=LoadObligationSerializer(many=True))
    def list(self, request: Request) -> Response:
        """A company's Capacity Load Obligation by zone and month, and what it is made of."""
        asked = self.read_query(LoadQuerySerializer)
        company = readable_companies(self.user).filter(pk=asked.get("participant", self.user.organisation_id)).first()
        if company is None:
            raise NotFound("Give the ID of a participant whose position you may read.")
        return self.show_list(load_obligations(company, asked["period"]), LoadObligationSerializer)


class LoadTransferSerializer(CausedSerializer):
    class Meta:
        model = LoadTransfer
        exclude = ["cause_type", "cause_id"]


class LoadTransferViewSet(VisibleViewSet[LoadTransfer]):
    queryset = LoadTransfer.objects.prefetch_related("cause").order_by("id")
    serializer_class = LoadTransferSerializer
    filterset_fields = ["zone", "resettlement"]


router.register("load-obligations", LoadObligationViewSet, "load")
router.register("load-transfers", LoadTransferViewSet, "transfer")
