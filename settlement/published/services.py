"""Loads published files through the same services, and with the same rights, as the tables that they become."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.tables.faults import BadInput, Fault
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.models import Job
from portal.workflow.uploads import SUFFIXES, start_upload_job
from qualification.existing.previews import load_and_describe
from settlement.files.published.result import Converted
from settlement.inputs.models import EnergyPrice, SystemLoad
from settlement.inputs.services import describe
from settlement.metering.services import UPLOADERS, load_table, tables_for

IMPORT_JOB = "import_published"
IMPORTERS = (*UPLOADERS, Role.REVIEWER)
_OF_THE_FLEET = ("participants", "fleet", "ratings")


@transaction.atomic
def start_import(*, actor: User, file: File[Any], now: datetime, zone: str = "", preview: bool = False) -> Job:
    actor.require_role(*IMPORTERS)
    options: dict[str, Any] = {"next_url": reverse("published:import"), "suffixes": SUFFIXES | {".xml"}, "zone": zone}
    return start_upload_job(IMPORT_JOB, file, actor=actor, now=now, preview=preview, **options)


def stored_loads(hours: Iterable[datetime]) -> dict[datetime, Decimal]:
    wanted = sorted(hours)
    within = {"hour_start__range": (wanted[0], wanted[-1])}
    given = dict(SystemLoad.objects.filter(**within).values_list("hour_start", "mw"))
    return given | dict(EnergyPrice.objects.filter(**within).values_list("hour_start", "system_load_mw"))


@transaction.atomic
def load_converted(*, actor: User, found: Converted, now: datetime, with_examples: bool = False) -> list[str]:
    """Returns what it did, in words."""
    allowed = {table.name for table in tables_for(actor).values()} | set(
        _OF_THE_FLEET if actor.has_role(Role.REVIEWER) else ()
    )
    if found.rows.keys() - allowed:
        raise Refusal(
            "A reviewer imports the fleet, settlements staff prices and load, and a participant its peak contributions."
        )
    said = list(found.notes)
    if "fleet" in found.rows:
        said.append(_add_companies(actor, found, now))
        sheets = [found.sheet("fleet"), found.sheet("ratings")]
        said.append(load_and_describe(sheets, actor=actor, now=now, with_examples=with_examples))
    for table in (table for table in found.rows if table not in _OF_THE_FLEET):
        changes, warnings = load_table(actor=actor, table=table, sheets=[found.sheet(table)], now=now)
        said += [describe(changes, with_examples=with_examples), *(f"Warning: {warning}" for warning in warnings)]
    return said


def _add_companies(actor: User, found: Converted, now: datetime) -> str:
    """The report cuts names short, so a company that the portal knows keeps its own."""
    known = set(Organisation.objects.values_list("pk", flat=True))
    new = [Organisation(id=str(code), name=str(name)) for code, name in found.rows["participants"] if code not in known]
    if any(company.is_iso for company in new):
        raise BadInput(Fault("The file", "names the ISO as a lead participant"))
    if Organisation.objects.bulk_create(new):
        audit(actor, f"Added {counted(len(new), 'participant')} from a capability report", now=now)
    return f"participants: {len(new):,} added"
