"""Collateral for capacity that is terminated, or falls short in its audit, is drawn for load (III.13.1.9.2)."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal

from portal.accounts.models import User
from portal.dates import Month
from portal.market.models import Zone
from portal.tables.schema import LONGEST_NAME
from portal.web.templatetags.figures import money
from portal.workflow.audit import audit
from portal.workflow.questions import given
from qualification.assurance.blocks import blocks_around
from qualification.assurance.credit import tell_company
from qualification.assurance.models import Account, Forfeit, Movement
from qualification.assurance.models.instrument import Kind
from qualification.assurance.position import Position
from qualification.assurance.triggers import companies_around
from qualification.monitoring.models import Commitment

_ORDER_OF_DRAWING = (Kind.CASH, Kind.LETTER, Kind.GUARANTY)


def forfeit(commitment: Commitment, actor: User | None, now: datetime) -> None:
    """Runs before the commitment is saved, so the blocks still show what was held for it."""
    owed: dict[str, Decimal] = defaultdict(Decimal)
    for block in blocks_around(commitment.company_id):
        if commitment.proposal in block.members:
            terms = block.terms(now)
            owed[block.payer] += terms.amount_on(min(block.lost_mw(commitment), terms.held_mw(now)), now)
    accounts = {company: Account.objects.lock(company) for company in companies_around(commitment)}
    for payer in sorted(payer for payer, amount in owed.items() if amount):
        account = accounts[payer]
        if drawn := _draw(account, owed[payer], str(commitment), now):
            _record(commitment, account, drawn, now)
        subject = f"{money(drawn)} is forfeited for {commitment.proposal}"
        short = f" Only that was posted, of the {money(owed[payer])} required." if drawn < owed[payer] else ""
        body = f"It goes to load on the statements for {Month.of(now).name} (III.13.1.9.2.3).{short}"
        audit(actor, subject, record=account, reason=body, now=now)
        tell_company(account, subject, now, body, and_staff=True)


def _draw(account: Account, amount: Decimal, note: str, now: datetime) -> Decimal:
    held, drawn = Position(account.pk, now).in_force(), Decimal(0)
    for holding in sorted(
        held, key=lambda holding: _ORDER_OF_DRAWING.index(Kind(holding.kind if holding else Kind.CASH))
    ):
        if part := min(held[holding], amount - drawn):
            entry = {"kind": Movement.Kind.FORFEITED, "amount": -part, "at": now, "sent_at": now, "note": note}
            Movement.objects.create(company_id=account.pk, holding=holding, **entry)
            drawn += part
    return drawn


def _zone(commitment: Commitment, month: Month) -> str:
    entry = commitment.entry
    return (commitment.period.schedule.market_zone(entry.location, month.period) or entry.zone).name


def _record(commitment: Commitment, account: Account, amount: Decimal, now: datetime) -> None:
    month, reference = Month.of(now), f"Award {commitment.pk}, {commitment.entry.name}"[:LONGEST_NAME]
    commitment.forfeits.create(
        month=month, participant_id=account.pk, zone=_zone(commitment, month), amount=amount, reference=reference
    )


def place_forfeits(now: datetime) -> None:
    """One may be drawn before its month's zones are loaded, under names that differ from the schedule's."""
    loaded = set(Zone.objects.values_list("period", "name"))
    for drawn in Forfeit.objects.exclude(commitment=None):
        if (drawn.month.period, drawn.zone) not in loaded:
            Forfeit.objects.filter(pk=drawn.pk).update(zone=_zone(given(drawn.commitment), drawn.month))
