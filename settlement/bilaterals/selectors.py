from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.market.models import Resource, Window
from portal.market.selectors import NO_MW


def unobligated_mw(resource: Resource, month: Month, obligation: Decimal, exported: Decimal) -> Decimal:
    """Capacity freed by an export cannot take on an obligation (III.13.5.1(c))."""
    return max(resource.qualified_mw(month) - obligation - exported, NO_MW)


def open_windows(now: datetime) -> QuerySet[Window]:
    windows: QuerySet[Window] = Window.objects.open_at(now).filter(kind=Window.Kind.MONTHLY_BILATERAL)
    return windows


def tradable_resources(user: User, month: Month) -> QuerySet[Resource]:
    """Whom this user could trade with. Show only each one's ID, name, zone and lead, which the ISO posts publicly."""
    resources = Resource.objects.filter(period=month.period)
    if not (user.has_role(Role.MAINTAINER) and resources.filter(participant=user.organisation).exists()):
        return resources.none()
    return resources.select_related("participant", "zone").order_by("participant__name", "name", "code")
