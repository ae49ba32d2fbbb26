"""The ISO's test for poorly performing resources, which it makes before each qualification (III.13.7.1.1.5)."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.market.models import Period, Resource
from portal.numbers import to_decimal
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.services import make_move
from portal.workflow.submissions import COMPANY
from portal.workflow.telling import tell
from settlement.availability.models import SECTION, Finding
from settlement.availability.selectors import testable_periods
from settlement.availability.workflow import FINDINGS
from settlement.inputs.workings import availability_years
from settlement.rules.poor_performance import Year, has_recovered, is_poor, tested_years

BAR = (
    f"It may not take part in a Forward Capacity Auction, or take on an obligation by auction or bilateral ({SECTION})."
)


@dataclass
class Outcome:
    tested: int
    barred: list[Finding] = field(default_factory=list)
    lifted: list[Finding] = field(default_factory=list)

    def __str__(self) -> str:
        changes = f"{len(self.barred):,} newly barred, and {len(self.lifted):,} recovered"
        return f"{counted(self.tested, 'resource')} tested: {changes}."


@transaction.atomic
def find_poor_performers(*, actor: User, through: Period, now: datetime) -> Outcome:
    """Running it again changes nothing. Only periods after a resource's last finding count, for it or against it."""
    actor.require_role(Role.REVIEWER)
    if through not in testable_periods(now):
        raise Refusal({"through": "Choose a period under the 2009 rules that has ended."})
    Period.objects.lock_all()  # a trade checks for a bar under its period's lock
    latest = {finding.resource: finding for finding in Finding.objects.order_by("id")}
    history = availability_years(through.pk)
    outcome = Outcome(len(history))
    for code, years in sorted(history.items()):
        finding = latest.get(code)
        since = [year for year in years if not finding or year.period > finding.through_id]
        if finding and finding.state in Finding.IN_FORCE:
            if not has_recovered(since):
                continue
            outcome.lifted.append(make_move(FINDINGS, finding, "recover", actor=None, now=now))
        if is_poor(since):
            outcome.barred.append(_bar(code, list(map(_as_stored, tested_years(since))), through, actor, now))
    audit(actor, f"Tested for poor performance through {through}", reason=str(outcome), now=now)
    return outcome


def hand_over(resource: Resource, actor: User, now: datetime) -> None:
    """The new lead gets a finding of its own, so that it never reads the old lead's remedy."""
    for finding in Finding.objects.filter(resource=resource.code, state__in=Finding.IN_FORCE):
        make_move(FINDINGS, finding, "hand_over", actor=None, now=now)
        _bar(resource.code, finding.years, finding.through, actor, now)


def _as_stored(year: Year) -> dict[str, Any]:
    return {**year._asdict(), "score": None if year.score is None else str(to_decimal(year.score * 100))}


def _bar(code: str, years: list[dict[str, Any]], through: Period, actor: User, now: datetime) -> Finding:
    resource = Resource.objects.filter(code=code).latest("period")
    finding: Finding = Finding.objects.create(
        company=resource.participant,
        resource=code,
        resource_name=resource.name,
        through=through,
        years=years,
        created_by=actor,
        **dict.fromkeys(("created_at", "state_since", "submitted_at"), now),
    )
    audit(actor, "Found to be a Poorly Performing Resource", record=finding, now=now)
    tell([COMPANY], finding, actor, subject=f"{resource.name} is a Poorly Performing Resource", body=BAR, now=now)
    return finding
