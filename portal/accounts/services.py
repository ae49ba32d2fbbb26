import secrets
from collections.abc import Collection
from datetime import datetime, timedelta

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import F
from django.urls import reverse
from guardian.shortcuts import assign_perm

from portal.accounts.models import Invitation, Organisation, RoleGrant, Token, User, digest
from portal.accounts.roles import MOST_BIDDERS, Role
from portal.accounts.selectors import require_manager_of, roles_offered_by
from portal.dates import show_time
from portal.errors import Conflict, Refusal
from portal.workflow.audit import audit
from portal.workflow.notices import notify, one_line

INVITATION_LIFE = timedelta(days=7)


@transaction.atomic
def add_organisation(*, actor: User, code: str, name: str, now: datetime) -> Organisation:
    actor.require_role(Role.STAFF_ADMINISTRATOR)
    organisation = Organisation(id=code, name=name)
    organisation.full_clean()
    organisation.save(force_insert=True)
    audit(actor, f"Added the company {name} ({code})", now=now)
    return organisation


def create_person(
    *, organisation: Organisation, username: str, name: str, email: str, roles: Collection[str], password: str | None
) -> User:
    user = User(organisation=organisation, username=username.lower(), name=name, email=email.lower())
    user.set_password(password)
    user.full_clean()
    user.save()
    _grant(user, roles)
    return user


@transaction.atomic
def invite(
    *,
    actor: User | None,
    organisation: Organisation,
    email: str,
    roles: Collection[str],
    now: datetime,
    by_token: Token | None = None,
) -> tuple[Invitation, str]:
    """Returns the invitation and its link, which is not stored. No actor means the operator's command line."""
    offered = organisation.possible_roles if actor is None else roles_offered_by(actor, organisation)
    if not offered:
        raise PermissionDenied(f"Only the administrator of {organisation} can invite people to it.")
    _check_roles(roles, offered)
    _check_bidders(roles, organisation)
    email = email.lower()
    if organisation.people.filter(email=email, is_active=True).exists():
        raise Refusal({"email": f"{email} already has an account at {organisation}."})
    organisation.invitations.open(now).filter(email=email).update(closed_at=now)
    secret = secrets.token_urlsafe(32)
    invitation = Invitation(
        organisation=organisation,
        email=email,
        roles=sorted(set(roles)),
        digest=digest(secret),
        invited_by=actor,
        by_token=by_token,
        expires_at=now + INVITATION_LIFE,
    )
    invitation.clean_fields(exclude=["invited_by", "closed_at"])
    invitation.save()
    audit(actor, f"Invited {email} to {organisation} as {_listed(roles)}", now=now)
    link = settings.SITE_URL + reverse("accounts:accept", args=[secret])
    subject = one_line(f"Join {organisation} on the capacity market portal")
    body = (
        f"You are invited as {_listed(roles)}. Set up your account by {show_time(invitation.expires_at)}:\n\n{link}\n"
    )
    # Sent at once, since a queued email would leave the link in the database.
    transaction.on_commit(lambda: send_mail(subject, body, None, [email]), robust=True)
    return invitation, link


@transaction.atomic
def cancel_invitation(*, actor: User, invitation: Invitation, now: datetime) -> None:
    if not roles_offered_by(actor, invitation.organisation):
        raise PermissionDenied("Only a security administrator can cancel an invitation.")
    _close(invitation, now)
    audit(actor, f"Cancelled the invitation for {invitation.email} to {invitation.organisation}", now=now)


@transaction.atomic
def accept_invitation(*, invitation: Invitation, username: str, name: str, password: str, now: datetime) -> User:
    _close(invitation, now)
    try:
        validate_password(password, User(username=username, email=invitation.email))
    except ValidationError as error:
        raise Refusal({"password": error.messages}) from error
    organisation = invitation.organisation
    user = create_person(
        organisation=organisation,
        username=username,
        name=name,
        email=invitation.email,
        roles=invitation.roles,
        password=password,
    )
    audit(user, f"Joined {organisation} as {_listed(invitation.roles)}", now=now)
    notify(
        organisation.people.with_role(organisation.administrator_role).exclude(pk=user.pk),
        subject=f"{name} has joined {organisation}",
        url=organisation.get_absolute_url(),
        now=now,
    )
    return user


@transaction.atomic
def change_roles(*, actor: User, person: User, roles: Collection[str], now: datetime) -> None:
    _lock_people(actor, person)
    _check_roles(roles, person.organisation.possible_roles)
    if person == actor and person.organisation.is_iso and not set(roles) <= set(actor.roles):
        raise Refusal({"roles": "Staff cannot give themselves a role. Ask another staff administrator."})
    _grant(person, roles)
    _after_losing_rights(person, now)
    audit(actor, f"Made {person} ({person.username}) {_listed(roles)}", now=now)


@transaction.atomic
def remove_person(*, actor: User, person: User, now: datetime) -> None:
    """The account stays for the audit trail. Its sessions, tokens, calendar feed and notices stop at once."""
    _lock_people(actor, person)
    person.is_active = False
    person.save(update_fields=["is_active"])
    _grant(person, ())
    _after_losing_rights(person, now)
    person.tokens.filter(revoked_at=None).update(revoked_at=now)
    person.notices.filter(email_pending=True).update(email_pending=False)
    SocialAccount.objects.filter(user=person).delete()  # they may be invited again, to a new account
    audit(actor, f"Removed {person} ({person.username}) from {person.organisation}", now=now)


@transaction.atomic
def reset_second_factor(*, actor: User | None, person: User, now: datetime) -> None:
    """For a lost phone, which may hold a session or have made a token. No actor means the operator's command line."""
    if actor:
        _lock_people(actor, person)
    if actor == person:
        raise Refusal("You cannot reset your own second factor. Turn it off under Your account.")
    if not Authenticator.objects.filter(user=person).delete()[0]:
        raise Refusal(f"{person} has no second factor.")
    User.objects.filter(pk=person.pk).update(session_number=F("session_number") + 1)
    person.tokens.filter(revoked_at=None).update(revoked_at=now)
    SocialAccount.objects.filter(user=person).delete()
    audit(actor, f"Reset the second factor of {person} ({person.username})", now=now)
    body = "Sign in with your password, and set up a new one. If you did not ask for this, tell your administrator."
    notify([person], subject="Your second factor was reset", body=body, url=reverse("accounts:account"), now=now)


@transaction.atomic
def untie_single_sign_on(*, actor: User, now: datetime) -> None:
    if SocialAccount.objects.filter(user=actor).delete()[0]:
        audit(actor, f"Untied their account from {settings.OIDC_NAME}", now=now)


def _close(invitation: Invitation, now: datetime) -> None:
    if not Invitation.objects.open(now).filter(pk=invitation.pk).update(closed_at=now):
        raise Conflict("This invitation has been used or cancelled, or has expired.")


def _lock_people(actor: User, person: User) -> None:
    """One change at a time, so that two administrators cannot remove each other."""
    organisation = Organisation.objects.select_for_update(no_key=True).get(pk=person.organisation_id)
    require_manager_of(User.objects.get(pk=actor.pk), organisation)
    if not organisation.people.filter(pk=person.pk, is_active=True).exists():
        raise Conflict(f"{person} has already been removed.")


def _after_losing_rights(person: User, now: datetime) -> None:
    organisation = person.organisation
    if not organisation.people.with_role(organisation.administrator_role).exists():
        role = organisation.administrator_role.label.lower()
        raise Refusal(f"{organisation} must keep a {role}. Give someone else that role first.")
    if not person.has_role(organisation.administrator_role):
        Invitation.objects.open(now).filter(invited_by=person).update(closed_at=now)


def _check_roles(roles: Collection[str], allowed: Collection[Role]) -> None:
    if not roles or not set(roles) <= set(allowed):
        raise Refusal({"roles": f"Choose one or more of: {', '.join(allowed)}."})
    if Role.AUDITOR in roles and len(set(roles)) > 1:
        raise Refusal({"roles": "An auditor only reads, so cannot hold another role."})


def _check_bidders(roles: Collection[str], organisation: Organisation) -> None:
    if Role.BIDDER in roles:
        Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
        if organisation.people.with_role(Role.BIDDER).count() >= MOST_BIDDERS:
            raise Refusal(
                {"roles": f"{organisation} has {MOST_BIDDERS} bidders, which is the most. Relieve one first."}
            )


@transaction.atomic
def _grant(user: User, roles: Collection[str]) -> None:
    RoleGrant.objects.filter(user=user).delete()
    _check_bidders(roles, user.organisation)
    for role in roles:
        assign_perm(role, user, user.organisation)
    for cached in ("roles", "grants"):
        vars(user).pop(cached, None)


def _listed(roles: Collection[str]) -> str:
    return " and ".join(role.label.lower() for role in Role if role in roles)
