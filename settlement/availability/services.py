"""The ISO's test for poorly performing resources, which it makes before each qualification (III.13.7.1.1.5)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.market.models import Period, Resource
from portal.numbers import to_decimal
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.services import make_move, tell
from portal.workflow.submissions import COMPANY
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
            if has_recovered(since):
                outcome.lifted.append(make_move(FINDINGS, finding, "recover", actor=None, now=now))
        elif is_poor(since):
            outcome.barred.append(_bar(code, tested_years(since), through, actor, now))
    audit(actor, f"Tested for poor performance through {through}", reason=str(outcome), now=now)
    return outcome


def _bar(code: str, years: Sequence[Year], through: Period, actor: User, now: datetime) -> Finding:
    resource = Resource.objects.filter(code=code).latest("period")
    scores = (None if year.score is None else str(to_decimal(year.score * 100)) for year in years)
    finding: Finding = Finding.objects.create(
        company=resource.participant,
        resource=code,
        resource_name=resource.name,
        through=through,
        years=[{**year._asdict(), "score": score} for year, score in zip(years, scores, strict=True)],
        created_by=actor,
        **dict.fromkeys(("created_at", "state_since", "submitted_at"), now),
    )
    audit(actor, "Found to be a Poorly Performing Resource", record=finding, now=now)
    tell([COMPANY], finding, actor, subject=f"{resource.name} is a Poorly Performing Resource", body=BAR, now=now)
    return finding
