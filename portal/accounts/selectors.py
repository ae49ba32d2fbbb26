from django.core.exceptions import PermissionDenied

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.errors import Refusal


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
