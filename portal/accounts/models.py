import hashlib
from collections.abc import Collection
from datetime import datetime
from functools import cached_property
from typing import ClassVar, Self

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from guardian.models import GroupObjectPermissionBase, UserObjectPermissionBase

from portal.accounts.roles import PARTICIPANT_ROLES, STAFF_ROLES, Role
from portal.accounts.scopes import Area
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import ISO as ISO


def digest(secret: str) -> str:
    """Tokens and invitations are long and random, so a fast hash is enough to keep them out of the database."""
    return hashlib.sha256(secret.encode()).hexdigest()


class OrganisationQuerySet(models.QuerySet["Organisation"]):
    def iso(self) -> "Organisation":
        return self.get_or_create(pk=ISO, defaults={"name": "ISO staff"})[0]

    def participants(self) -> Self:
        return self.exclude(pk=ISO)

    def visible_to(self, user: "User") -> Self:
        return self.filter(user.may_read("pk", staff=STAFF_ROLES))


class Organisation(models.Model):
    """A market participant, or the ISO itself."""

    id = models.CharField("ID", primary_key=True, max_length=LONGEST_ID)
    name = models.CharField(max_length=LONGEST_NAME)

    objects = OrganisationQuerySet.as_manager()

    class Meta:
        ordering = ["name", "id"]
        # A long list that is sorted by company then reads only the first few companies' rows.
        indexes = [models.Index(fields=["name", "id"], name="organisation_order")]
        default_permissions = ()
        permissions = tuple(Role.choices)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("accounts:organisation", args=[self.pk])

    @property
    def is_iso(self) -> bool:
        return self.pk == ISO

    @property
    def possible_roles(self) -> tuple[Role, ...]:
        return STAFF_ROLES if self.is_iso else PARTICIPANT_ROLES

    @property
    def administrator_role(self) -> Role:
        return Role.STAFF_ADMINISTRATOR if self.is_iso else Role.SECURITY_ADMINISTRATOR


class UserQuerySet(models.QuerySet["User"]):
    def visible_to(self, user: "User") -> Self:
        if user.has_role(Role.AUDITOR, Role.STAFF_ADMINISTRATOR):
            return self.all()
        return self.filter(organisation=user.organisation_id) if user.roles else self.none()

    def with_roles(self) -> Self:
        grants = RoleGrant.objects.select_related("permission")
        return self.prefetch_related(models.Prefetch("rolegrant_set", grants, to_attr="grants"))

    def with_role(self, *roles: Role) -> Self:
        grants = RoleGrant.objects.filter(permission__codename__in=roles, content_object=models.F("user__organisation"))
        return self.filter(is_active=True, pk__in=grants.values("user"))


class UserManager(BaseUserManager["User"]):
    pass


class User(AbstractBaseUser, PermissionsMixin):
    username = models.CharField(max_length=60, unique=True, validators=[ASCIIUsernameValidator()])
    name = models.CharField("full name", max_length=LONGEST_NAME)
    email = models.EmailField()
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="people")
    is_active = models.BooleanField(default=True)
    # Part of the calendar feed's address, so that raising it ends the old one.
    feed_number = models.PositiveIntegerField(default=1)
    # Part of what each session must match, so that raising it ends them all.
    session_number = models.PositiveIntegerField(default=1)

    objects: ClassVar = UserManager.from_queryset(UserQuerySet)()

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["name", "email", "organisation"]

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["email"],
                condition=Q(is_active=True),
                name="one_active_account_for_an_email",
                violation_error_message="An account with this email address already exists. Sign in to it instead.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}:{self.session_number}"

    @property
    def needs_second_factor(self) -> bool:
        return settings.STAFF_NEED_SECOND_FACTOR and self.organisation_id == ISO

    @cached_property
    def roles(self) -> list[Role]:
        """Only grants on the person's own organisation count: not model-wide permissions, nor being a superuser."""
        if not self.is_active:
            return []
        grants = getattr(self, "grants", None)  # `with_roles` reads them for a whole list
        if grants is None:
            held = set(RoleGrant.objects.filter(user=self).values_list("content_object", "permission__codename"))
        else:
            held = {(grant.content_object_id, grant.permission.codename) for grant in grants}
        return self.roles_among(held)

    def roles_among(self, held: Collection[tuple[str, str]]) -> list[Role]:
        """Each grant is an organisation's ID and a role."""
        possible = STAFF_ROLES if self.organisation_id == ISO else PARTICIPANT_ROLES
        return [role for role in possible if (self.organisation_id, role) in held]

    def has_role(self, *roles: Role) -> bool:
        return any(role in self.roles for role in roles)

    def require_role(self, *roles: Role) -> None:
        if self.has_role(*roles):
            return
        if not (open_to_them := [role.label.lower() for role in roles if role in self.organisation.possible_roles]):
            raise PermissionDenied(f"This is for {'market participants' if self.organisation.is_iso else 'ISO staff'}.")
        raise PermissionDenied(f"This needs the role {' or '.join(open_to_them)}, which your administrator can give.")

    @property
    def reads_drafts(self) -> bool:
        """What a company has not yet submitted is its own business, and the auditor's."""
        return not self.organisation.is_iso or self.has_role(Role.AUDITOR)

    def may_read(self, *owner_fields: str, staff: tuple[Role, ...]) -> Q:
        """The condition behind each `visible_to`: these staff read every row, and a company reads its own."""
        if self.has_role(*staff):
            return Q()
        if not self.has_role(*PARTICIPANT_ROLES):
            return Q(pk__in=[])
        return Q(*((field, self.organisation_id) for field in owner_fields), _connector=Q.OR)


class RoleGrant(UserObjectPermissionBase):
    content_object = models.ForeignKey(Organisation, models.CASCADE)


class GroupRoleGrant(GroupObjectPermissionBase):
    """django-guardian needs this beside `RoleGrant`. The portal grants nothing to groups."""

    content_object = models.ForeignKey(Organisation, models.CASCADE)


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def visible_to(self, user: User) -> Self:
        if user.has_role(Role.AUDITOR, Role.STAFF_ADMINISTRATOR):
            return self.all()
        return (
            self.filter(organisation=user.organisation_id)
            if user.has_role(Role.SECURITY_ADMINISTRATOR)
            else self.none()
        )

    def open(self, now: datetime) -> Self:
        return self.filter(closed_at=None, expires_at__gt=now)


class Invitation(models.Model):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="invitations")
    email = models.EmailField()
    roles = models.JSONField()
    digest = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    by_token = models.ForeignKey("Token", models.PROTECT, null=True, blank=True, related_name="+")
    expires_at = models.DateTimeField()
    # When it was accepted or cancelled.
    closed_at = models.DateTimeField(null=True)

    objects = InvitationQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Invitation for {self.email}"

    @property
    def role_labels(self) -> list[str]:
        return [Role(role).label for role in self.roles]


class TokenQuerySet(models.QuerySet["Token"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user=user, revoked_at=None)


class Token(models.Model):
    """Lets a program act as its user, with the user's roles, within its scope."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    may_write = models.BooleanField(default=True)
    # With none, it reaches them all.
    areas = models.JSONField(default=list)
    made_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return timezone.now() >= self.expires_at

    @property
    def scope(self) -> str:
        areas = "; ".join(Area(area).label for area in self.areas)
        return f"{'Reads and writes' if self.may_write else 'Reads'}: {areas or 'every area'}"
