"""What `fcm verify` checks of the statements."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from zipfile import BadZipFile, ZipFile

from django.db.models import Sum

from settlement.billing.models import Carriage
from settlement.runs.models import Run
from settlement.runs.selectors import inputs_digest


def statement_faults() -> Iterator[str]:
    for run in Run.objects.exclude(issued_at=None):
        if not _has_its_inputs(run):
            yield f"The saved inputs of {run} are missing or altered."
        owed = defaultdict(Decimal, run.lines.order_by().values_list("participant").annotate(Sum("amount")))
        if sum(owed.values()):
            yield f"The lines of {run} do not sum to zero."
        if run.previous_id:
            continue
        carried = Carriage.objects.filter(statement__run=run).values_list("statement__participant")
        for participant, amount in carried.annotate(Sum("adjustment__amount")):
            owed[participant] += amount
        for number, participant, total in run.statements.values_list("number", "participant", "total"):
            if total != owed.pop(participant, 0):
                yield f"Statement {number} is not the sum of its lines and adjustments."
        if owed:
            yield f"{run} has lines that are on no statement."


def _has_its_inputs(run: Run) -> bool:
    try:
        with run.inputs.open("rb") as file, ZipFile(file) as archive:
            return inputs_digest({name: archive.read(name) for name in archive.namelist()}) == run.inputs_digest
    except (BadZipFile, FileNotFoundError):
        return False
