from datetime import datetime

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Period
from portal.web.blocks import store_grids
from portal.workflow import submissions as usual
from portal.workflow.definition import Party, Step, Workflow
from portal.workflow.submissions import COMPANY
from settlement.inputs.models import DemandValue
from settlement.measurement.checks import report_checks, submission_checks
from settlement.measurement.figures import figures_of
from settlement.measurement.models import Measurement
from settlement.measurement.reach import reach_of

State = Measurement.State
SETTLEMENTS = Party[Measurement](Role.SETTLEMENTS)


def _lock_periods(report: Measurement) -> None:
    Period.objects.lock_all()  # an audit reaches into the next one


def _enter_values(report: Measurement, actor: User | None, now: datetime) -> None:
    found = figures_of(report)
    report.accepted_mw, report.working = found.reduction_mw, store_grids(found.grids)
    for month in reach_of(report, now).months:
        DemandValue.objects.filter(resource=report.resource.code, month=month).delete()
        DemandValue.objects.create(
            resource=report.resource.code,
            month=month,
            reduction_mw=found.reduction_mw,
            net_supply_mw=found.net_supply_mw or None,
            audited_on=report.audited_on,
            reference=str(report),
            cause=report,
        )


MEASUREMENTS = Workflow(
    Measurement,
    "measurements",
    moves=[
        usual.submit([SETTLEMENTS], submission_checks, lock=_lock_periods),
        usual.resubmit({State.INFORMATION_REQUESTED: State.SUBMITTED}, [SETTLEMENTS], report_checks),
        usual.accept(
            [SETTLEMENTS],
            consequence="Its value goes into settlement.",
            lock=_lock_periods,
            checks=report_checks,
            effect=_enter_values,
        ),
        usual.ask_for_more({State.SUBMITTED: State.INFORMATION_REQUESTED}, [SETTLEMENTS]),
        usual.reject(Measurement.PENDING, [SETTLEMENTS]),
        usual.withdraw(Measurement.PENDING, [SETTLEMENTS]),
        usual.DISCARD,
    ],
    steps=[
        Step([State.DRAFT], COMPANY, "Finish and submit it"),
        Step([State.SUBMITTED], SETTLEMENTS, "Review the report"),
        Step([State.INFORMATION_REQUESTED], COMPANY, "Answer the ISO's request"),
    ],
    editors=dict.fromkeys([State.DRAFT, State.INFORMATION_REQUESTED], COMPANY),
)
