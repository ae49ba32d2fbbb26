from datetime import datetime
from decimal import Decimal
from uuid import UUID, uuid4

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Window
from portal.market.selectors import find_window
from portal.workflow.services import create_record, make_move
from settlement.bilaterals.models import Bilateral
from settlement.bilaterals.selectors import tradable_resources
from settlement.bilaterals.workflow import BILATERALS


@transaction.atomic
def enter_bilateral(
    *,
    actor: User,
    month: Month,
    transferring_resource: str,
    acquiring_resource: str,
    mw: Decimal,
    attested: bool,
    now: datetime,
    price: Decimal | None = None,
    request_key: UUID | None = None,
) -> Bilateral:
    actor.require_role(Role.MAINTAINER)
    window = find_window(Window.Kind.MONTHLY_BILATERAL, month.period, month)
    if window is None:
        raise Refusal({"month": f"The ISO has not scheduled a bilateral window for {month.name} (III.13.5.1.1.1)."})
    codes = {"transferring_resource": transferring_resource, "acquiring_resource": acquiring_resource}
    found = {row.code: row for row in tradable_resources(actor, month).filter(code__in=codes.values())}
    if unknown := {
        field: f"You can trade with no resource {code!r} in {month.period}."
        for field, code in codes.items()
        if code not in found
    }:
        raise Refusal(unknown)
    transferring, acquiring = found[transferring_resource], found[acquiring_resource]
    if transferring == acquiring:
        raise Refusal("A bilateral moves an obligation between two different resources (III.13.5.1).")
    if actor.organisation not in (transferring.participant, acquiring.participant):
        raise Refusal("Your company must be the lead participant of one of the two resources (III.13.5.1.1.1).")

    sheds = transferring.participant == actor.organisation
    deal = Bilateral(
        window=window,
        month=month,
        transferring=transferring,
        acquiring=acquiring,
        mw=mw,
        price=price or Decimal(0),  # III.13.5.1.1.2
        submitter=actor.organisation,
        counterparty=acquiring.participant if sheds else transferring.participant,
        submitter_sheds=sheds,
        request_key=request_key or uuid4(),
    )
    deal, is_new = create_record(deal, actor=actor, now=now)
    return make_move(BILATERALS, deal, "submit", actor=actor, attested=attested, now=now) if is_new else deal
