"""A project whose FCM Deposit is not posted on time stays out of the auction (III.13.1.9.1)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from functools import cache, partial

from django.db.models import Sum

from portal.errors import Conflict
from portal.market.models import Period
from portal.workflow.definition import Check
from portal.workflow.models import Consequence
from portal.workflow.services import make_move
from portal.workflow.sweeps import apply_each_once
from qualification.assurance.blocks import Block, blocks_paid_by
from qualification.assurance.models import Instrument, Movement
from qualification.assurance.models.instrument import Kind
from qualification.assurance.position import Position
from qualification.assurance.steps import as_steps, total_at
from qualification.offers.models import Composite
from qualification.offers.workflow import COMPOSITES
from qualification.proposals.models import Proposal
from qualification.proposals.workflow import PROPOSALS

_RULING = "deposit "


def _unsecured(company: str, deadline: datetime, now: datetime, more: Decimal = Decimal(0)) -> list[Block]:
    """What it had covers its projects in the order that they qualified, after its other requirements."""
    blocks = [block for block in blocks_paid_by(company) if block.deposit_due == deadline]
    if not blocks:
        return []
    levels = [list(block.terms(now).levels()) for block in blocks]
    deposits = [own[0].amount for own in levels]
    # Not always their deposits: one that qualified late may have its result by then.
    required = sum(total_at(as_steps("", own), deadline) for own in levels)
    free, unsecured = Position(company, now).spare_as_sent(deadline) + required + more, []
    for block, deposit in zip(blocks, deposits, strict=True):
        if deposit <= free:
            free -= deposit
        elif block.lead.state in Proposal.ACCEPTED:
            unsecured.append(block)
    return unsecured


def _revoked_cash() -> Counter[str]:
    return Counter(Movement.objects.filter(holding=None, kind=Movement.Kind.REVOKED).values_list("company", flat=True))


def _ruling(company: str, deadline: datetime, revoked: Counter[str]) -> str:
    """Cash that turns out never to have come calls for another look."""
    return f"{_RULING}{company} {deadline.timestamp():.0f} {revoked[company]}"


def exclude_unsecured(now: datetime) -> None:
    revoked, covering, rulings = _revoked_cash(), defaultdict(set), {}
    for entry, company in Composite.objects.filter(summer_posts_all=True).values_list("winter_entry", "company"):
        covering[entry].add(company)
    for proposal in Proposal.objects.filter(state__in=Proposal.ACCEPTED).with_details():
        if (deadline := proposal.deposit_deadline()) and now > deadline:
            for company in sorted({proposal.company_id, *covering[proposal.entry_id]}):
                rulings[_ruling(company, deadline, revoked)] = partial(_exclude, company, deadline, now)
    apply_each_once(rulings, now)


def not_ruled_on(period: Period) -> list[str]:
    """The names of its accepted projects whose deposit the sweep has yet to find posted."""
    revoked, accepted = _revoked_cash(), Proposal.objects.filter(period=period, state__in=Proposal.ACCEPTED)
    deadline_with = cache(lambda own: Proposal(period=period, deposit_by=own).deposit_deadline())
    rulings = [
        (name, _ruling(company, deadline, revoked))
        for name, company, own in accepted.order_by().values_list("name", "company", "deposit_by")
        if (deadline := deadline_with(own))
    ]
    made = set(Consequence.objects.filter(key__startswith=_RULING).values_list("key", flat=True))
    return [name for name, key in rulings if key not in made]


def _exclude(company: str, deadline: datetime, now: datetime) -> None:
    Period.objects.lock_all()
    unsecured = _unsecured(company, deadline, now)
    waiting = Instrument.objects.filter(company=company, state__in=Instrument.PENDING, submitted_at__lte=deadline)
    offered = waiting.exclude(kind=Kind.RETURN).aggregate(total=Sum("sent_amount"))["total"]
    if offered and _unsecured(company, deadline, now, offered) != unsecured:
        raise Conflict("Collateral that was sent in time must get its answer first.")
    for block in reversed(unsecured):
        for part in block.parts:
            make_move(COMPOSITES, part, "exclude", actor=None, now=now)
        if not block.parts:
            make_move(PROPOSALS, block.lead, "exclude", actor=None, now=now)


def lacking_deposits(proposals: Iterable[Proposal], now: datetime) -> Iterator[Proposal]:
    """One ruling serves all of a company's projects that have the same deadline."""
    ruling = cache(partial(_unsecured, now=now))
    for proposal in proposals:
        unsecured = ruling(proposal.company_id, deadline) if (deadline := proposal.deposit_deadline()) else []
        if any(block.lead == proposal and not block.parts for block in unsecured):
            yield proposal


def deposit_checks(proposal: Proposal, now: datetime) -> Iterator[Check]:
    if proposal.cleared_mw and any(lacking_deposits([proposal], now)):
        yield Check(False, "Its FCM Deposit is not posted, so it cannot have cleared", "III.13.1.9.1")
