from datetime import datetime
from uuid import UUID

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.errors import Refusal
from portal.workflow.definition import require
from portal.workflow.services import start_draft
from settlement.measurement.checks import basis_checks
from settlement.measurement.figures import hours_of
from settlement.measurement.models import Measurement
from settlement.measurement.selectors import reporting_resources


def start_measurement(
    *, actor: User, resource: str, month: Month, basis: str, now: datetime, request_key: UUID | None = None
) -> Measurement:
    actor.require_role(Role.MAINTAINER)
    own = reporting_resources(actor.organisation, month).filter(code=resource).first()
    if own is None:
        raise Refusal(
            {"month": f"In {month.name}, your company leads no demand resource {resource!r} under the 2009 rules."}
        )
    require(basis_checks(own, month, basis))
    if basis in (Measurement.Basis.HOURLY, Measurement.Basis.TOTAL) and month.end <= now:
        hours_of(own, month)  # refuses now what could never be submitted
    draft = Measurement(company=actor.organisation, resource=own, month=month, basis=basis)
    return start_draft(draft, actor=actor, now=now, request_key=request_key)
