from datetime import datetime
from decimal import Decimal

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.bulk import update_instances
from portal.market.models import Period, Window
from portal.market.selectors import passed_check
from portal.numbers import KW_PER_MW
from portal.web.templatetags import figures
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.definition import require
from qualification.entries.models import Entry
from qualification.entries.services import tell_leads
from qualification.offers.capacity import fca_capacity
from qualification.offers.composites import composites_listed

LAST_CHANGES = (Window.Kind.COMPOSITE, Window.Kind.FCM_DEPOSIT, Window.Kind.RENEWABLE)
FCM_DEPOSIT_PER_KW = 2


def is_unbuilt(entry: Entry) -> bool:
    return bool(entry.is_new and entry.proposal.is_unbuilt)


def fcm_deposit(entry: Entry, mw: Decimal) -> Decimal:
    """Only what is still to be built posts one (III.13.1.9.1, III.13.1.9.2.4)."""
    return mw * KW_PER_MW * FCM_DEPOSIT_PER_KW if is_unbuilt(entry) else Decimal(0)


def _notified_line(entry: Entry) -> str:
    mw = entry.fca_mw or Decimal(0)
    deposit = fcm_deposit(entry, mw)
    return f"{figures.mw(mw)} MW{f', on an FCM Deposit of {figures.money(deposit)}' if deposit else ''}"


@transaction.atomic
def notify_final_capacity(period: Period, now: datetime, *, actor: User | None = None) -> int:
    """Returns how many resources it told of a new figure. Staff run it again after a late decision."""
    if actor:
        actor.require_role(Role.REVIEWER)
    period = Period.objects.lock(period.pk)
    require(passed_check(period, kind, now, "III.13.1.5.A") for kind in LAST_CHANGES)
    changed = []
    with composites_listed(period.pk):
        for entry in period.entries.standing().with_details().prefetch_related("proposal__existing"):
            if (mw := fca_capacity(entry)[0]) != entry.fca_mw:
                entry.fca_mw, entry.fca_notified_at = mw, now
                changed.append(entry)
    if changed:
        update_instances(Entry, changed, ["fca_mw", "fca_notified_at"])
        tell_leads(changed, f"Your final FCA Qualified Capacity for {period}", _notified_line, now)
        audit(
            actor, f"Notified the FCA Qualified Capacity of {counted(len(changed), 'resource')} for {period}", now=now
        )
    return len(changed)
