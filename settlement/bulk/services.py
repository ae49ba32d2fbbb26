from datetime import datetime
from pathlib import PurePath
from typing import Any

from django.core.files import File
from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.market.models import Period
from portal.tables.faults import BadInput
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.questions import given
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.models import Bilateral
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
    Period.objects.lock_all()  # the same file sent twice at once waits here, and then finds itself entered
    with Holdings().shared():
        found = preview(upload, actor, now)
        if found.faulty:
            raise Refusal(["Nothing was entered.", *(f"{row.place}: {' '.join(row.faults)}" for row in found.faulty)])
        entered = [EnteredItem(digest=r.digest, upload=upload, deal=_enter(r, actor, now)) for r in found.to_enter]
    if EnteredItem.objects.bulk_create(entered):
        audit(actor, f"Entered {counted(len(entered), 'bilateral')} from {upload}", now=now)
    return [item.deal for item in entered]


def _enter(row: Row, actor: User, now: datetime) -> Bilateral:
    terms = given(row.terms)
    if row.deal:
        return edit_bilateral(actor=actor, deal=row.deal, attested=True, now=now, mw=terms.mw, schedule=terms.schedule)
    return enter_bilateral(actor=actor, attested=True, now=now, **vars(terms))
