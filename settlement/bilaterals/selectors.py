from django.db.models import QuerySet

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import months_of
from portal.market.models import Resource
from settlement.inputs.models import PeakLoad


def tradable_resources(user: User, period: str) -> QuerySet[Resource]:
    """Whom this user could trade with. Show only each one's ID, name, zone and lead, which the ISO posts publicly."""
    resources = Resource.objects.filter(period=period)
    if not (user.has_role(Role.MAINTAINER) and resources.filter(participant=user.organisation).exists()):
        return resources.none()
    return resources.select_related("participant", "zone", "period").order_by("participant__name", "name", "code")


def listed_participants(user: User, period: str) -> QuerySet[Organisation]:
    """A company with neither a resource nor load in the period is shown no list, and must know the other's ID."""
    months, others = months_of(period), Organisation.objects.participants().exclude(pk=user.organisation_id)
    loads = PeakLoad.objects.filter(participant=user.organisation, first_month__range=(months[0], months[-1]))
    is_in_market = tradable_resources(user, period).exists() or (user.has_role(Role.MAINTAINER) and loads.exists())
    return others if is_in_market else others.none()
