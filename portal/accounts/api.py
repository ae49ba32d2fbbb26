from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts import services, tokens
from portal.accounts.lists import OrganisationFilter
from portal.accounts.models import Invitation, Organisation, Token, User
from portal.accounts.roles import Role
from portal.accounts.scopes import Area
from portal.api.router import router
from portal.api.views import VisibleViewSet


def _roles_field() -> serializers.ListField:
    return serializers.ListField(child=serializers.ChoiceField(Role.choices))


def _token_of(request: Request) -> Token | None:
    return request.auth if isinstance(request.auth, Token) else None


class OrganisationSerializer(serializers.ModelSerializer[Organisation]):
    id = serializers.SlugField(max_length=64)

    class Meta:
        model = Organisation
        fields = ["id", "name"]


class OrganisationViewSet(VisibleViewSet[Organisation]):
    queryset = Organisation.objects.all()
    serializer_class = OrganisationSerializer
    filterset_class = OrganisationFilter
    lookup_value_regex = "[^/]+"

    def create(self, request: Request) -> Response:
        data = self.read_input(OrganisationSerializer)
        return self.show(
            services.add_organisation(actor=self.user, code=data["id"], name=data["name"], now=self.now), 201
        )


class PersonSerializer(serializers.ModelSerializer[User]):
    roles = _roles_field()

    class Meta:
        model = User
        fields = ["id", "username", "name", "email", "organisation", "roles"]
        read_only_fields = ["username", "name", "email", "organisation"]


class PersonViewSet(VisibleViewSet[User]):
    queryset = User.objects.filter(is_active=True).with_roles()
    serializer_class = PersonSerializer
    filterset_fields = ["username"]

    @action(detail=False)
    def me(self, request: Request) -> Response:
        return Response(PersonSerializer(self.user).data)

    @extend_schema(request=None, responses={204: None})
    @action(detail=False, methods=["post"], url_path="me/untie")
    def untie(self, request: Request) -> Response:
        """Stops your single sign-on. You then sign in with your password."""
        services.untie_single_sign_on(actor=self.user, now=self.now)
        return Response(status=204)

    def update(self, request: Request, pk: str) -> Response:
        """Replaces the person's roles."""
        person = self.get_object()
        services.change_roles(actor=self.user, person=person, now=self.now, **self.read_input(PersonSerializer))
        return Response(PersonSerializer(person).data)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"], url_path="reset-second-factor")
    def reset(self, request: Request, pk: str) -> Response:
        """Takes away a lost second factor, and signs the person out."""
        services.reset_second_factor(actor=self.user, person=self.get_object(), now=self.now)
        return Response(status=204)

    def destroy(self, request: Request, pk: str) -> Response:
        services.remove_person(actor=self.user, person=self.get_object(), now=self.now)
        return Response(status=204)


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    organisation = serializers.CharField(source="organisation_id", required=False, help_text="By default, your own.")
    roles = _roles_field()

    class Meta:
        model = Invitation
        fields = ["id", "organisation", "email", "roles", "expires_at", "closed_at"]
        read_only_fields = ["expires_at", "closed_at"]


class NewInvitationSerializer(InvitationSerializer):
    link = serializers.URLField(read_only=True)

    class Meta(InvitationSerializer.Meta):
        fields = [*InvitationSerializer.Meta.fields, "link"]


class InvitationViewSet(VisibleViewSet[Invitation]):
    queryset = Invitation.objects.all()
    serializer_class = InvitationSerializer
    secret_actions = ("create",)

    @extend_schema(responses={201: NewInvitationSerializer})
    def create(self, request: Request) -> Response:
        data = self.read_input(InvitationSerializer)
        code = data.pop("organisation_id", self.user.organisation_id)
        organisation = Organisation.objects.visible_to(self.user).filter(pk=code).first()
        if organisation is None:
            raise serializers.ValidationError({"organisation": ["No such organisation."]})
        invitation, link = services.invite(
            actor=self.user, organisation=organisation, by_token=_token_of(request), now=self.now, **data
        )
        return Response({**InvitationSerializer(invitation).data, "link": link}, status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        services.cancel_invitation(actor=self.user, invitation=self.get_object(), now=self.now)
        return Response(status=204)


class TokenSerializer(serializers.ModelSerializer[Token]):
    may_write = serializers.BooleanField(default=True)
    areas = serializers.ListField(child=serializers.ChoiceField(Area.choices), required=False, help_text="None is all.")
    days = serializers.IntegerField(write_only=True, required=False, min_value=1, max_value=tokens.MOST_DAYS)

    class Meta:
        model = Token
        fields = ["id", "name", "may_write", "areas", "days", "created_at", "expires_at", "last_used_at"]
        read_only_fields = ["created_at", "expires_at", "last_used_at"]


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(read_only=True, help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class TokenViewSet(VisibleViewSet[Token]):
    queryset = Token.objects.all()
    serializer_class = TokenSerializer
    secret_actions = ("create",)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """A token that another makes is no wider than that one, and ends with it."""
        token, secret = tokens.issue_token(
            actor=self.user, by_token=_token_of(request), now=self.now, **self.read_input(TokenSerializer)
        )
        return Response({**TokenSerializer(token).data, "token": secret}, status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        tokens.revoke_token(actor=self.user, token=self.get_object(), now=self.now)
        return Response(status=204)


router.register("organisations", OrganisationViewSet, "organisation")
router.register("people", PersonViewSet, "person")
router.register("invitations", InvitationViewSet, "invitation")
router.register("tokens", TokenViewSet, "token")
