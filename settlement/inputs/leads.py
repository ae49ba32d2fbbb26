from collections.abc import Callable
from datetime import date, datetime

from django.db import transaction
from django.db.models import Q, QuerySet

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_date
from portal.errors import Refusal
from portal.market.models import Period, Resource
from portal.prepared import prepared
from portal.workflow.audit import audit
from settlement.inputs.models import LeadChange
from settlement.rules import market
from settlement.rules.month import leads_at_start

# A higher app adds to these from its `hooks`.
AFTER_LEAD_CHANGE: list[Callable[[Resource, User, datetime], None]] = []


@prepared
def _changes() -> QuerySet[LeadChange, tuple[date, str, str, str]]:
    return LeadChange.objects.values_list("date", "resource", "from_participant", "to_participant")


def leads_in(month: Month) -> dict[str, str]:
    """Whose month it is, for each resource that changes lead in the period."""
    return leads_at_start((market.LeadChange(*change) for change in _changes()), month)


def led_by(company: Organisation, month: Month) -> QuerySet[Resource]:
    """The resources whose month belongs to the company, whoever leads them now."""
    leads = leads_in(month)
    then_own = [code for code, lead in leads.items() if lead == company.pk]
    own = (Q(participant=company) & ~Q(code__in=list(leads))) | Q(code__in=then_own)
    return Resource.objects.filter(own, period=month.period)


@transaction.atomic
def change_lead(*, actor: User, resource: str, participant: str, now: datetime) -> Resource:
    """From today, in this period and the later ones. The obligation stays with the resource (III.13.7)."""
    actor.require_role(Role.SETTLEMENTS)
    Period.objects.lock_all()
    today, lead = eastern_date(now), Organisation.objects.participants().filter(pk=participant).first()
    rows = Resource.objects.filter(code=resource, period__gte=Month.of(today).period)
    if (first := rows.order_by("period").first()) is None:
        raise Refusal({"resource": f"There is no resource {resource!r} in this period or a later one."})
    if lead is None or lead == first.participant:
        raise Refusal({"participant": "Give the ID of a participant that does not lead it already."})
    if first.period_id == Month.of(today).period:
        both = {"from_participant": first.participant, "to_participant": lead}
        LeadChange.objects.update_or_create({"to_participant": lead}, both, date=today, resource=resource)
    audit(actor, f"Changed the lead of {first} from {first.participant} to {lead}", now=now)
    rows.update(participant=lead)
    first.refresh_from_db()
    for follow in AFTER_LEAD_CHANGE:
        follow(first, actor, now)
    return first
