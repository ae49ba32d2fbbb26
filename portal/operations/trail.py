"""Chains the audit trail. Entries are sealed after they commit, as sealing each at once would make all writes queue."""

import hashlib
import json
import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime

from django.db import IntegrityError, transaction

from portal.operations.models import Seal
from portal.workflow.models import AuditEntry

logger = logging.getLogger(__name__)

BATCH = 5000
# Stored digests rest on this list and its order.
_SEALED = (
    "id",
    "by_id",
    "action",
    "reason",
    "staff_only",
    "is_drafting",
    "record_type_id",
    "record_id",
    "record_name",
    "record_url",
)


def _digest(before: str, entry: AuditEntry) -> str:
    at = entry.at.astimezone(UTC).isoformat(timespec="microseconds")
    return hashlib.sha256(json.dumps([before, at, *(getattr(entry, name) for name in _SEALED)]).encode()).hexdigest()


def head() -> Seal | None:
    last: Seal | None = Seal.objects.last()
    return last


def seal_trail(now: datetime | None = None) -> None:
    with suppress(IntegrityError):  # another worker is sealing the same entries
        while _seal_batch():
            logger.info("Sealed the audit trail.", extra={"head": str(head())})


@transaction.atomic
def _seal_batch() -> bool:
    last, seals = head() or Seal(position=0, digest=""), []
    for entry in AuditEntry.objects.filter(seal=None).order_by("id")[:BATCH]:
        last = Seal(position=last.position + 1, entry=entry, digest=_digest(last.digest, entry))
        seals.append(last)
    return bool(Seal.objects.bulk_create(seals))


def trail_faults(earlier_head: str = "") -> Iterator[str]:
    """Only a head that was noted elsewhere shows that the chain's end was cut off, or the whole of it redone."""
    before, is_found = Seal(position=0, digest=""), not earlier_head
    for seal in Seal.objects.select_related("entry").iterator(BATCH):
        if seal.position != before.position + 1:
            yield f"The audit trail lacks what stood at position {before.position + 1:,}."
        elif seal.digest != _digest(before.digest, seal.entry):
            yield f"Audit entry {seal.entry_id}, at position {seal.position:,}, is not as it was sealed."
        before, is_found = seal, is_found or str(seal) == earlier_head
    if not is_found:
        yield f"The audit trail no longer holds {earlier_head}."
