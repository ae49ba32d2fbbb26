from datetime import datetime
from pathlib import PurePath
from typing import Any

from django.core.files import File
from django.db import IntegrityError, transaction

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.errors import Conflict, Refusal
from portal.progress import tracked
from portal.tables.faults import BadInput
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.questions import given
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.models import Bilateral, Side
from settlement.bilaterals.services import edit_bilateral, enter_bilateral
from settlement.bilaterals.workflow import ATTESTATION
from settlement.bulk.models import EnteredItem, Upload
from settlement.bulk.preview import Row, preview
from settlement.bulk.reading import LIMITS, MOST_MEGABYTES, SUFFIXES, read_items


def keep_upload(*, actor: User, file: File[Any], now: datetime) -> Upload:
    """Nothing is entered yet."""
    actor.require_role(Role.MAINTAINER)
    name = PurePath(file.name or "")
    if name.suffix.lower() not in SUFFIXES or file.size > MOST_MEGABYTES * 2**20:
        raise Refusal({"file": f"Give {LIMITS}."})
    content = file.read()
    try:
        read_items(name.name, content, actor)
    except BadInput as error:
        raise Refusal({"file": list(map(str, error.faults))}) from error
    return Upload.objects.create(company=actor.organisation, by=actor, at=now, name=name.name, content=content)


@transaction.atomic
def enter_upload(*, actor: User, upload: Upload, attested: bool, now: datetime) -> list[Bilateral]:
    """All or nothing. What an earlier file has entered is left as it is."""
    actor.require_role(Role.MAINTAINER)
    if not attested:
        raise Refusal({"attested": f"You must attest, of each: {ATTESTATION}"})
    # The same file sent twice at once waits here, and then finds itself entered.
    Organisation.objects.select_for_update(no_key=True).get(pk=actor.organisation_id)
    with Holdings().shared():
        found = preview(upload, actor, now)
        if found.faulty:
            raise Refusal(["Nothing was entered.", *(f"{row.place}: {' '.join(row.faults)}" for row in found.faulty)])
        deals = [_enter(row, actor, now) for row in tracked(found.to_enter, "Entering")]
    try:
        EnteredItem.objects.bulk_create(
            EnteredItem(
                digest=row.digest, parties=" ".join(deal.party(side).pk for side in Side), upload=upload, deal=deal
            )
            for row, deal in zip(found.to_enter, deals, strict=True)
            if row.digest
        )
    except IntegrityError as error:
        raise Conflict("The other side has just entered some of these. Look at the preview again.") from error
    if deals:
        audit(actor, f"Entered {counted(len(deals), 'bilateral')} from {upload}", now=now)
    return deals


def _enter(row: Row, actor: User, now: datetime) -> Bilateral:
    if row.edits:
        deal = given(row.deal)
        return edit_bilateral(actor=actor, deal=deal, attested=True, now=now, version=deal.version, **row.edits)
    terms = given(row.terms)
    if row.deal:
        return edit_bilateral(actor=actor, deal=row.deal, attested=True, now=now, mw=terms.mw, schedule=terms.schedule)
    return enter_bilateral(actor=actor, attested=True, now=now, **vars(terms))
