from datetime import datetime
from typing import Any

from django.db.models import Max
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.once import once_a_page
from portal.web.templatetags import figures
from portal.workflow import submissions as usual
from portal.workflow.definition import Checks, Move, Party, Step, Workflow
from portal.workflow.notices import notify
from portal.workflow.questions import given
from portal.workflow.sections import Section
from portal.workflow.submissions import COMPANY
from settlement.billing.models import Adjustment
from settlement.disputes import checks
from settlement.disputes.models import Dispute, MeterError, Request
from settlement.runs.models import Run

State = Request.State
SETTLEMENTS = Party[Any](Role.SETTLEMENTS)


def _workflow(
    model: Any, namespace: str, checked_by: Checks[Any], on_submit: Any, *steps: Step[Any], **uphold: Any
) -> Workflow[Any]:
    def lock_company(request: Request) -> None:
        Organisation.objects.select_for_update(no_key=True).get(pk=request.company_id)

    decided: dict[str, Any] = {"by": [SETTLEMENTS], "notify": [COMPANY], "needs_reason": True, "is_decision": True}
    return Workflow(
        model,
        namespace=namespace,
        moves=[
            usual.submit([SETTLEMENTS], checked_by, lock=lock_company, **on_submit),
            usual.resubmit({State.INFORMATION_REQUESTED: State.SUBMITTED}, [SETTLEMENTS], checked_by),
            Move("uphold", "Uphold", "Upheld", [State.SUBMITTED], State.UPHELD, **decided, **uphold),
            usual.ask_for_more({State.SUBMITTED: State.INFORMATION_REQUESTED}, [SETTLEMENTS]),
            usual.reject(Request.PENDING, [SETTLEMENTS]),
            usual.withdraw(Request.PENDING, [SETTLEMENTS]),
        ],
        steps=[
            Step([State.SUBMITTED], SETTLEMENTS, "Uphold or reject it"),
            Step([State.INFORMATION_REQUESTED], COMPANY, "Answer the ISO's request"),
            *steps,
        ],
        editors={State.INFORMATION_REQUESTED: COMPANY},
    )


def _adjust(dispute: Dispute, actor: User | None, now: datetime) -> None:
    Adjustment.objects.create(
        participant=dispute.company,
        kind=Adjustment.Kind.DISPUTE,
        month=dispute.month,
        amount=given(dispute.granted),
        description=f"{dispute} upheld: {dispute.subject}",
        worked=f"The ISO granted {figures.money(given(dispute.granted))} of {figures.money(given(dispute.amount))}.",
        not_before=dispute.statement.month.plus(1),
        created_at=now,
        source_url=dispute.get_absolute_url(),
        relieves=dispute.adjustment,
    )


@once_a_page
def _last_starts() -> dict[str, datetime | None]:
    return dict(Run.objects.order_by().values_list("month").annotate(Max("job__created_at")))


def _awaits_data(request: MeterError) -> bool:
    """The upload starts a resettlement."""
    started_at = _last_starts().get(request.month)
    return started_at is None or started_at < request.state_since


def _tell_the_market(request: MeterError, actor: User | None, now: datetime) -> None:
    """III.3.8(b). It names neither the company nor the asset."""
    subject = f"Notice of Meter Data Error Correction for {request.month.name}"
    body = "If it is upheld, the month will be resettled. Send any question to the ISO's settlements staff."
    notify(
        User.objects.with_role(*PARTICIPANT_ROLES),
        subject=subject,
        body=body,
        url=reverse("billing:adjustments"),
        now=now,
    )


DISPUTES: Workflow[Dispute] = _workflow(
    Dispute,
    "disputes",
    checks.dispute_checks,
    {},
    consequence="The adjustment goes on the participant's next statement, and the ISO's own account bears it.",
    asks=lambda dispute: Section("", "Decision", questions=["granted", "is_advance"]),
    suggests=lambda dispute: {"granted": dispute.amount},
    checks=checks.upholding_checks,
    effect=_adjust,
)
METER_ERRORS: Workflow[MeterError] = _workflow(
    MeterError,
    "meter_errors",
    checks.meter_error_checks,
    {"effect": _tell_the_market},
    Step([State.UPHELD], COMPANY, "Upload the corrected data", MeterError.data_due, _awaits_data, is_optional=True),
    consequence="The corrected data for that month can then be uploaded, and the month resettled.",
    checks=checks.meter_error_checks,
)
