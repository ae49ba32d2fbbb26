from functools import cached_property
from typing import Any

from allauth.account.utils import perform_login
from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from portal.accounts import forms, services, tokens
from portal.accounts.lists import OrganisationFilter, OrganisationTable
from portal.accounts.models import Invitation, Organisation, Token, User, digest
from portal.accounts.roles import STAFF_ROLES, Role
from portal.accounts.selectors import manages_people_of, require_manager_of, roles_offered_by
from portal.web.exports import Exports, Rows
from portal.web.views import ConfirmPage, DetailPage, FormPage, ListPage, Page, RecordPage


class OrganisationList(ListPage):
    roles = STAFF_ROLES
    queryset = Organisation.objects.participants()
    table_class, filterset_class = OrganisationTable, OrganisationFilter
    title = "Companies"
    empty = "There are no companies yet. Load a market, or ask a staff administrator to add one."

    def actions(self) -> list[tuple[str, str]]:
        may_add = self.user.has_role(Role.STAFF_ADMINISTRATOR)
        return [("Add a company", reverse("accounts:add_organisation"))] if may_add else []


class AddOrganisation(FormPage):
    roles = (Role.STAFF_ADMINISTRATOR,)
    form_class = forms.OrganisationForm
    title = submit_label = "Add a company"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        company = services.add_organisation(actor=self.user, code=data["id"], name=data["name"], now=self.now)
        return self.done(f"{company} is added. Now invite its security administrator.", company)


class OwnOrganisation(Page):
    def get(self, request: HttpRequest) -> HttpResponse:
        return redirect(self.user.organisation)


class OrganisationPage(Exports, DetailPage[Organisation]):
    queryset = Organisation.objects.all()
    template_name = "accounts/organisation.html"

    def exported(self, context: dict[str, Any]) -> Rows:
        yield ["Name", "Username", "Email", "Roles"]
        for person in context["people"]:
            yield [person, person.username, person.email, ", ".join(role.label for role in person.roles)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            people=self.record.people.visible_to(self.user).filter(is_active=True).with_roles(),
            with_second_factor=set(
                Authenticator.objects.filter(user__organisation=self.record).values_list("user", flat=True)
            ),
            invitations=self.record.invitations.visible_to(self.user).open(self.now),
            may_invite=bool(roles_offered_by(self.user, self.record)),
            may_manage=manages_people_of(self.user, self.record),
        )


@method_decorator(never_cache, name="dispatch")
class InvitePage(RecordPage[Organisation], FormPage):
    roles = (Role.SECURITY_ADMINISTRATOR, Role.STAFF_ADMINISTRATOR)
    queryset = Organisation.objects.all()
    form_class = forms.InvitationForm
    submit_label = "Send invitation"

    def title(self) -> str:
        return f"Invite someone to {self.record}"

    def get_form_kwargs(self) -> dict[str, Any]:
        if not (offered := roles_offered_by(self.user, self.record)):
            raise PermissionDenied(f"{self.record} has its own security administrator, who invites its people.")
        return {**super().get_form_kwargs(), "offered": offered}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        invitation, link = services.invite(actor=self.user, organisation=self.record, now=self.now, **data)
        return render(self.request, "accounts/invited.html", {"invitation": invitation, "link": link})


class CancelInvitation(RecordPage[Invitation], ConfirmPage):
    roles = (Role.SECURITY_ADMINISTRATOR, Role.STAFF_ADMINISTRATOR)
    queryset = Invitation.objects.all()
    submit_label = "Cancel the invitation"

    def back(self) -> tuple[str, str]:
        return str(self.record.organisation), self.record.organisation.get_absolute_url()

    def title(self) -> str:
        return f"Cancel the invitation for {self.record.email}?"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.cancel_invitation(actor=self.user, invitation=self.record, now=self.now)
        return self.done("The invitation is cancelled.", self.record.organisation)


@method_decorator([login_not_required, never_cache], name="dispatch")
class AcceptInvitation(FormPage):
    form_class = forms.AcceptForm
    submit_label = "Create my account"

    @cached_property
    def invitation(self) -> Invitation:
        return Invitation.objects.open(self.now).get(digest=digest(self.kwargs["secret"]))

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            self.title = f"Join {self.invitation.organisation}"
        except Invitation.DoesNotExist:
            return render(request, "accounts/invitation_closed.html", status=404)
        return super().dispatch(request, *args, **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        user = services.accept_invitation(invitation=self.invitation, now=self.now, **data)
        response: HttpResponse = perform_login(self.request, user)
        return response


class PersonPage(RecordPage[User]):
    queryset = User.objects.filter(is_active=True)

    def back(self) -> tuple[str, str]:
        return str(self.record.organisation), self.record.organisation.get_absolute_url()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_manager_of(self.user, self.record.organisation)
        return super().dispatch(request, *args, **kwargs)


class ChangeRoles(PersonPage, FormPage):
    form_class = forms.RolesForm

    def title(self) -> str:
        return f"Roles of {self.record}"

    def get_form_kwargs(self) -> dict[str, Any]:
        offered = self.record.organisation.possible_roles
        return {**super().get_form_kwargs(), "offered": offered, "initial": {"roles": self.record.roles}}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.change_roles(actor=self.user, person=self.record, roles=data["roles"], now=self.now)
        return self.done(f"The roles of {self.record} are saved.", self.record.organisation)


class RemovePerson(PersonPage, ConfirmPage):
    intro = "They are signed out, and their API tokens, calendar feed and notices stop. What they did stays on record."
    submit_label = "Remove"

    def title(self) -> str:
        return f"Remove {self.record}?"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.remove_person(actor=self.user, person=self.record, now=self.now)
        return self.done(f"{self.record} is removed.", self.record.organisation)


class ResetSecondFactor(PersonPage, ConfirmPage):
    intro = (
        "First make sure that it is they who ask. Their sessions and tokens end, and their password alone lets them in."
    )
    submit_label = "Reset"

    def title(self) -> str:
        return f"Reset the second factor of {self.record}?"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.reset_second_factor(actor=self.user, person=self.record, now=self.now)
        return self.done(f"{self.record} can set up a new second factor.", self.record.organisation)


@method_decorator(never_cache, name="dispatch")
class AccountPage(FormPage):
    template_name = "accounts/account.html"
    form_class = forms.TokenForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            tokens=Token.objects.visible_to(self.user),
            has_second_factor=is_mfa_enabled(self.user),
            is_tied=SocialAccount.objects.filter(user=self.user).exists(),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        _, secret = tokens.issue_token(actor=self.user, now=self.now, **data)
        return self.render_to_response(self.get_context_data(form=forms.TokenForm(), secret=secret))


class FromAccount:
    def back(self) -> tuple[str, str]:
        return "Your account", reverse("accounts:account")


class UntiePage(FromAccount, ConfirmPage):
    title, submit_label = "Stop using single sign-on?", "Untie my account"
    intro = "You then sign in with your password."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.untie_single_sign_on(actor=self.user, now=self.now)
        return self.done("Your account is untied.", "accounts:account")


class RevokeToken(FromAccount, RecordPage[Token], ConfirmPage):
    queryset = Token.objects.all()
    intro = "Programs that use it stop working at once, and so does any token or invitation that it made."
    submit_label = "Revoke"

    def title(self) -> str:
        return f"Revoke the token {self.record}?"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        tokens.revoke_token(actor=self.user, token=self.record, now=self.now)
        return self.done("The token is revoked.", "accounts:account")
