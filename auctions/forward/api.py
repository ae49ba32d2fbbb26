from io import BytesIO

from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from auctions.base.viewsets import AuctionViewSet
from auctions.forward import bidding, jobs, reliability, rounds, services
from auctions.forward import serializers as s
from auctions.forward.confirmations import confirmation_pdf
from auctions.forward.filing import filing, may_read_filing
from auctions.forward.lists import AuctionFilter, EntrantApiFilter
from auctions.forward.models import Entrant, ForwardAuction
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.api.router import router
from portal.api.steps import StepsViewSet
from portal.web.downloads import attachment
from portal.workflow.api import JobSerializer


class ForwardAuctionViewSet(AuctionViewSet):
    queryset = ForwardAuction.objects.prefetch_related("curve_points", "transfer_limits", "areas")
    serializer_class = s.ForwardAuctionSerializer
    filterset_class = AuctionFilter
    change_terms = staticmethod(services.change_terms)

    @extend_schema(request=s.NewAuctionSerializer)
    def create(self, request: Request) -> Response:
        data = self.read_input(s.NewAuctionSerializer)
        return self.show(services.create_auction(actor=self.user, now=self.now, **data), 201)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def start(self, request: Request, pk: str) -> Response:
        """A job enters the qualified resources. Once it is done, read them at `auction-resources/`."""
        job = jobs.request_start(actor=self.user, auction=self.get_object(), now=self.now)
        return Response(JobSerializer(job).data, status=202)

    @extend_schema(responses=s.RoundSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def rounds(self, request: Request, pk: str) -> Response:
        return self.show_list(self.get_object().rounds.all(), s.RoundSerializer)

    @extend_schema(request=s.NewRoundSerializer, responses={201: s.RoundSerializer})
    @rounds.mapping.post
    def open_round(self, request: Request, pk: str) -> Response:
        auction = self.get_object()
        this = rounds.open_round(
            actor=self.user, auction=auction, now=self.now, **self.read_input(s.NewRoundSerializer)
        )
        return Response(s.RoundSerializer(this).data, status=201)

    @extend_schema(request=s.ExtensionSerializer)
    @action(detail=True, methods=["post"])
    def extend(self, request: Request, pk: str) -> Response:
        return self.step(rounds.extend_round, s.ExtensionSerializer)

    @extend_schema(request=s.RoundNumberSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Publishes a round's outcome, and clears the auction if every zone has concluded."""
        return self.step(rounds.close_round, s.RoundNumberSerializer)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """A job records the obligations and awards. The results bind once it is done."""
        job = jobs.request_approval(actor=self.user, auction=self.get_object(), now=self.now)
        return Response(JobSerializer(job).data, status=202)

    @extend_schema(responses=s.MessageSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def messages(self, request: Request, pk: str) -> Response:
        return self.show_list(self.get_object().messages.all().visible_to(self.user), s.MessageSerializer)

    @extend_schema(request=s.MessageSerializer, responses={201: s.MessageSerializer})
    @messages.mapping.post
    def send_message(self, request: Request, pk: str) -> Response:
        auction = self.get_object()
        sent = bidding.send_message(
            actor=self.user, auction=auction, now=self.now, **self.read_input(s.MessageSerializer)
        )
        return Response(s.MessageSerializer(sent).data, status=201)

    @extend_schema(responses=s.FilingRowSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def filing(self, request: Request, pk: str) -> Response:
        """Each resource's obligation (III.13.8.2). It is public once the results are approved."""
        if not may_read_filing(auction := self.get_object(), self.user):
            raise Http404
        return self.show_list(filing(auction), s.FilingRowSerializer)

    @extend_schema(parameters=[s.RoundNumberSerializer], responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, filter_backends=[])
    def confirmation(self, request: Request, pk: str) -> HttpResponseBase:
        """Your company's offers in one round."""
        self.user.require_role(*PARTICIPANT_ROLES)
        this = get_object_or_404(self.get_object().rounds, number=self.read_query(s.RoundNumberSerializer)["round"])
        return attachment(BytesIO(confirmation_pdf(this, self.user, self.now)), f"auction-{pk}-round-{this.number}.pdf")


class EntrantViewSet(StepsViewSet[Entrant]):
    noun = "entrant"
    queryset = Entrant.objects.with_details().prefetch_related("auction__rounds").order_by("pk")
    serializer_class = s.EntrantSerializer
    filterset_class = EntrantApiFilter

    @extend_schema(responses=s.OfferSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def offers(self, request: Request, pk: str) -> Response:
        return self.show_list(self.get_object().offers.all(), s.OfferSerializer)

    @extend_schema(request=s.NewOfferSerializer, responses={201: s.OfferSerializer})
    @offers.mapping.post
    def submit_offer(self, request: Request, pk: str) -> Response:
        """A New Capacity Offer or a Dynamic De-List Bid. It takes the place of any earlier one in the round."""
        entrant = self.get_object()
        offer = bidding.submit_offer(
            actor=self.user, entrant=entrant, now=self.now, **self.read_input(s.NewOfferSerializer)
        )
        return Response(s.OfferSerializer(offer).data, status=201)

    @extend_schema(request=s.RejectionSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        """For reliability. Name the `bid` of one of its blocks, or `proration`."""
        return self.step(reliability.reject_bid, s.RejectionSerializer)

    @extend_schema(request=s.ProrationSerializer)
    @action(detail=True, methods=["post"])
    def prorate(self, request: Request, pk: str) -> Response:
        return self.step(bidding.elect_proration, s.ProrationSerializer)


router.register("forward-auctions", ForwardAuctionViewSet, "auction")
router.register("auction-resources", EntrantViewSet, "entrant")
