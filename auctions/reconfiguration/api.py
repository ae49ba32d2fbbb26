from io import BytesIO

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from auctions.base.viewsets import AuctionViewSet
from auctions.reconfiguration import clearing, scheduling
from auctions.reconfiguration import serializers as s
from auctions.reconfiguration.lists import CapacityApiFilter, ReconfigurationFilter
from auctions.reconfiguration.models import Capacity, Reconfiguration
from auctions.reconfiguration.orders import Line, decide_plan, place_orders, send_plan
from auctions.reconfiguration.scheduling import TRADERS
from auctions.reconfiguration.uploads import ORDERS, orders_csv, upload_orders
from portal.api.router import router
from portal.api.steps import StepsViewSet
from portal.api.templates import template_action
from portal.web.downloads import attachment


class ReconfigurationViewSet(AuctionViewSet):
    queryset = Reconfiguration.objects.prefetch_related("curve_points", "transfer_limits", "zone_limits", "areas")
    serializer_class = s.ReconfigurationSerializer
    filterset_class = ReconfigurationFilter
    change_terms = staticmethod(scheduling.change_terms)
    template = template_action(ORDERS)

    @extend_schema(request=s.PeriodToScheduleSerializer, responses=s.ReconfigurationSerializer(many=True))
    @action(detail=False, methods=["post"], filter_backends=[])
    def schedule(self, request: Request) -> Response:
        """Each of a period's auctions that can still be given its notice."""
        data = self.read_input(s.PeriodToScheduleSerializer)
        added = scheduling.schedule_auctions(actor=self.user, now=self.now, **data)
        return self.show_list(added, s.ReconfigurationSerializer)

    @extend_schema(responses=s.OrderSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def orders(self, request: Request, pk: str) -> Response:
        """The offers and bids in effect. What cleared is null until the results are approved."""
        orders = self.get_object().orders.all().visible_to(self.user).standing().select_related("capacity__resource")
        return self.show_list(orders, s.OrderSerializer)

    @extend_schema(request=s.NewOrdersSerializer, responses=s.OrderSerializer(many=True))
    @orders.mapping.post
    def place_orders(self, request: Request, pk: str) -> Response:
        """They take the place of all that each resource named has in the auction. All or nothing."""
        auction, resources = self.get_object(), self.read_input(s.NewOrdersSerializer)["resources"]
        lines = {each["resource"]: [Line(**line) for line in each["orders"]] for each in resources}
        place_orders(actor=self.user, auction=auction, orders=lines, now=self.now)
        return self.orders(request, pk)

    @extend_schema(request=s.OrderFileSerializer, responses=s.OrderFileSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def upload(self, request: Request, pk: str) -> Response:
        auction, data = self.get_object(), self.read_input(s.OrderFileSerializer)
        uploaded = upload_orders(actor=self.user, auction=auction, now=self.now, **data)
        return Response(s.OrderFileSerializer(uploaded).data)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True, filter_backends=[])
    def download(self, request: Request, pk: str) -> HttpResponseBase:
        """Your company's bids and offers, as the file that `upload/` takes."""
        self.user.require_role(*TRADERS)
        return attachment(BytesIO(orders_csv(self.get_object(), self.user).encode()), "orders.csv")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def clear(self, request: Request, pk: str) -> Response:
        return self.step(clearing.clear_auction)

    @extend_schema(request=s.ClearingSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        return self.step(clearing.approve_results, s.ClearingSerializer)


class CapacityViewSet(StepsViewSet[Capacity]):
    noun = "capacity"
    queryset = Capacity.objects.with_details().prefetch_related("auction__period").order_by("pk")
    serializer_class = s.CapacitySerializer
    filterset_class = CapacityApiFilter

    @extend_schema(request=s.PlanSerializer)
    @action(detail=True, methods=["post"])
    def plan(self, request: Request, pk: str) -> Response:
        return self.step(send_plan, s.PlanSerializer)

    @extend_schema(request=s.PlanDecisionSerializer)
    @action(detail=True, methods=["post"])
    def decide(self, request: Request, pk: str) -> Response:
        return self.step(decide_plan, s.PlanDecisionSerializer)

    @extend_schema(request=s.SideRejectionSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        """For reliability. The auction is cleared again."""
        return self.step(clearing.reject_orders, s.SideRejectionSerializer)


router.register("reconfiguration-auctions", ReconfigurationViewSet, "reconfiguration")
router.register("reconfiguration-resources", CapacityViewSet, "capacity")
