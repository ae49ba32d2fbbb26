from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.steps import StepsViewSet
from portal.tables.schema import LONGEST_ID
from portal.workflow.models.records import LONGEST_TEXT
from qualification.sponsors import services
from qualification.sponsors.lists import RegistrationFilter
from qualification.sponsors.models import QUESTIONS, Registration
from qualification.sponsors.throttling import RegistrationThrottle


class RegistrationSerializer(serializers.ModelSerializer[Registration]):
    class Meta:
        model = Registration
        fields = "__all__"


class RegisterSerializer(serializers.ModelSerializer[Registration]):
    class Meta:
        model = Registration
        fields = QUESTIONS


class AdmitSerializer(serializers.Serializer[Any]):
    code = serializers.SlugField(max_length=LONGEST_ID, help_text="The new company's ID.")
    participant_since = serializers.DateField(required=False)


class RefuseSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class MembershipSerializer(serializers.Serializer[Any]):
    participant_since = serializers.DateField()


class RegistrationViewSet(StepsViewSet[Registration]):
    noun = "registration"
    queryset = Registration.objects.all()
    serializer_class = RegistrationSerializer
    filterset_class = RegistrationFilter

    @extend_schema(request=RegisterSerializer, responses={202: None})
    @action(detail=False, methods=["post"], permission_classes=[AllowAny], throttle_classes=[RegistrationThrottle])
    def register(self, request: Request) -> Response:
        """Needs no account. The ISO answers by email."""
        services.register(now=self.now, **self.read_input(RegisterSerializer))
        return Response(status=202)

    @extend_schema(request=AdmitSerializer)
    @action(detail=True, methods=["post"])
    def admit(self, request: Request, pk: str) -> Response:
        return self.step(services.admit, AdmitSerializer)

    @extend_schema(request=RefuseSerializer)
    @action(detail=True, methods=["post"])
    def refuse(self, request: Request, pk: str) -> Response:
        return self.step(services.refuse, RefuseSerializer)

    @extend_schema(request=MembershipSerializer)
    @action(detail=True, methods=["post"])
    def membership(self, request: Request, pk: str) -> Response:
        return self.step(services.record_membership, MembershipSerializer)


router.register("registrations", RegistrationViewSet, "registration")
