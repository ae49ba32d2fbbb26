from collections.abc import Callable, Collection, Hashable
from functools import wraps
from operator import attrgetter
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.batches import grouped
from portal.errors import Refusal
from portal.prepared import Row, prepared


def manages_people_of(user: User, organisation: Organisation) -> bool:
    return user.organisation_id == organisation.pk and user.has_role(organisation.administrator_role)


def require_manager_of(user: User, organisation: Organisation) -> None:
    if not manages_people_of(user, organisation):
        raise PermissionDenied("Only the organisation's own administrator can change its people.")


def roles_offered_by(user: User, organisation: Organisation) -> tuple[Role, ...]:
    """The roles with which this user may invite someone. The ISO only gets a company started."""
    if manages_people_of(user, organisation):
        return organisation.possible_roles
    administrator = Role.SECURITY_ADMINISTRATOR
    if user.has_role(Role.STAFF_ADMINISTRATOR) and not organisation.people.with_role(administrator).exists():
        return (administrator,)
    return ()


def person_named(username: str) -> User:
    person: User | None = User.objects.filter(username=username.lower(), is_active=True).first()
    if person is None:
        raise Refusal(f"No active user is named {username!r}.")
    return person


@prepared
def _people_with(roles: Collection[Role], companies: Collection[str]) -> QuerySet[Any]:
    granted = User.objects.filter(
        rolegrant__content_object=F("organisation"), rolegrant__permission__codename__in=roles
    )
    people: QuerySet[Any] = granted.annotate(role=F("rolegrant__permission__codename"))
    return people.filter(is_active=True, organisation__in=companies).order_by()


def holders_of(grants: Collection[tuple[Role, str]]) -> list[User]:
    """Those with any of these roles, each at the organisation that it is paired with."""
    people = _people_with({role for role, _ in grants}, {company for _, company in grants})
    return list(dict.fromkeys(person for person in people if (person.role, person.organisation_id) in grants))


def holders_by_company(roles: Collection[Role], companies: Collection[str]) -> dict[str, list[User]]:
    people = User.objects.with_role(*roles).filter(organisation__in=companies)
    return grouped(people, attrgetter("organisation_id"), companies)


def prepared_for_reader(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., list[Row]]:
    """As `prepared`, with a user first. `build` may ask only for that user's roles and `organisation_id`."""

    @prepared
    @wraps(build)
    def for_stand_in(company: str, *arguments: Any, roles: tuple[Role, ...], **fixed: Any) -> QuerySet[Any, Row]:
        stand_in = User(organisation_id=company)
        stand_in.roles = list(roles)
        return build(stand_in, *arguments, **fixed)

    def read(user: User, *arguments: Any, **fixed: Hashable) -> list[Row]:
        return for_stand_in(user.organisation_id, *arguments, roles=tuple(user.roles), **fixed)

    return read
