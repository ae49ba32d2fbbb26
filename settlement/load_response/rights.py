"""What every write to the programme asks first."""

from datetime import date, datetime

from django.core.exceptions import PermissionDenied

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, show_day, show_time
from portal.errors import Refusal
from portal.workflow.definition import Check
from settlement.inputs.services import lock_market
from settlement.load_response.models import Asset, Terms
from settlement.runs.dates import last_correction
from settlement.runs.selectors import closed_months

# Approves enrolments, declares events and runs the pilot.
OPERATOR = Role.REVIEWER


def provides(user: User, asset: Asset) -> bool:
    return user.has_role(Role.MAINTAINER) and user.organisation_id == asset.participant_id


def lock_own(actor: User, asset: Asset) -> Asset:
    if not provides(actor, asset):
        raise PermissionDenied("Only a maintainer of the asset's own company may do this.")
    lock_market()
    return Asset.objects.get(pk=asset.pk)


def running_check(day: date) -> Check:
    return Check.of(
        bool(Terms.on(day)),
        f"The programme runs on {show_day(day)}",
        f"The programme does not run on {show_day(day)}",
        "III.E.1.3",
    )


def require_open(month: Month, now: datetime) -> None:
    if month in closed_months(now):
        raise Refusal(f"{month.name} closed to corrections at {show_time(last_correction(month))} (III.3.6.1).")
