from collections.abc import Collection

from django.db.models import QuerySet

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import months_of
from portal.market.models import Resource
from portal.prepared import prepared
from settlement.inputs.models import PeakLoad


def _resources_in(period: str) -> QuerySet[Resource]:
    return Resource.objects.filter(period=period).select_related("participant", "zone", "period")


@prepared
def _resources_called(period: str, codes: Collection[str]) -> QuerySet[Resource]:
    return _resources_in(period).filter(code__in=codes).order_by()


def _may_trade(user: User, period: str, known: Collection[Resource] = ()) -> bool:
    return user.has_role(Role.MAINTAINER) and (
        any(resource.participant_id == user.organisation_id for resource in known)
        or Resource.objects.filter(period=period, participant=user.organisation_id).exists()
    )


def tradable_resources(user: User, period: str) -> QuerySet[Resource]:
    """Whom this user could trade with. Show only each one's ID, name, zone and lead, which the ISO posts publicly."""
    resources = _resources_in(period).order_by("participant__name", "participant", "name", "code")
    return resources if _may_trade(user, period) else resources.none()


def find_tradable(user: User, period: str, codes: Collection[str]) -> dict[str, Resource]:
    found = _resources_called(period, codes)
    return {resource.code: resource for resource in found} if _may_trade(user, period, found) else {}


def listed_participants(user: User, period: str) -> QuerySet[Organisation]:
    """A company with neither a resource nor load in the period is shown no list, and must know the other's ID."""
    months, others = months_of(period), Organisation.objects.participants().exclude(pk=user.organisation_id)
    loads = PeakLoad.objects.filter(participant=user.organisation, first_month__range=(months[0], months[-1]))
    is_in_market = _may_trade(user, period) or (user.has_role(Role.MAINTAINER) and loads.exists())
    return others if is_in_market else others.none()
