"""Small projects that cleared in the first auction and then went wrong, each in its own way."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from demo.companies import DEFAULTER
from demo.cycles.answers import send_package, show_interest
from demo.cycles.cycle import Cycle
from demo.cycles.progress import reporting_day
from portal.dates import eastern_date
from portal.market.models import Window
from portal.workflow.services import make_move
from qualification.assurance.credit import run_credit_tests
from qualification.monitoring.models import Commitment, Report
from qualification.monitoring.reports import REPORTS, open_reports
from qualification.proposals.models import Proposal

Date = Window.Kind
LATE = "late_sponsor"


class Projects(NamedTuple):
    overdue: Proposal
    at_risk: Proposal
    terminated: Proposal
    operating: Proposal
    unsecured: Proposal


def qualify(cycle: Cycle) -> Projects:
    projects = Projects(
        _qualify(cycle, "Teasel Mills Lighting", "2.4"),
        _qualify(cycle, "Burdock Hospital Chillers", "1.8"),
        _qualify(cycle, "Nettle Wharf Refrigeration", "1.2"),
        _qualify(cycle, "Yarrow Street Lamps", "0.9"),
        _qualify(cycle, "Dodder Arena Lighting", "1.5", DEFAULTER),
    )
    cycle.post(LATE, "cash", amount=Decimal(170_000), wire_reference="Opening")
    cycle.post(DEFAULTER, "cash", amount=Decimal(3_500), wire_reference="FCM deposit")  # and nothing after it
    return projects


def _qualify(cycle: Cycle, name: str, mw: str, who: str = LATE) -> Proposal:
    cycle.go_to(Date.SHOW_OF_INTEREST, -2)
    proposal = show_interest(cycle, name, "on_peak_demand", mw, who, measure="energy_efficiency")
    cycle.pay(proposal)
    cycle.go_to(Date.NEW_QUALIFICATION, -2)
    send_package(cycle, proposal, who)
    cycle.go_to(Date.DETERMINATION, -1)
    qualified: Proposal = cycle.move("reviewer", proposal, "qualify")
    return qualified


def go_wrong(cycle: Cycle, projects: Projects, now: datetime) -> None:
    """The next sweep gives the last notices, and suspends the company that has not paid."""
    overdue, at_risk, terminated, operating, unsecured = (Commitment.objects.get(proposal=each) for each in projects)
    run_credit_tests([DEFAULTER], unsecured.first_instalment_at + timedelta(minutes=1))

    cycle.now = reporting_day(now, quarters_ago=1)
    open_reports(cycle.now)
    unanswered = _report(cycle, overdue)
    cycle.move("reviewer", operating, "record_operation", commercial_on=eastern_date(cycle.now))
    cycle.move(LATE, terminated, "withdraw", "The wharf's owner has closed the cold store.")
    cycle.now += timedelta(days=4)
    cycle.move("reviewer", terminated, "terminate", "The sponsor has withdrawn it.")
    for consequence in ("give_notice", "miss"):
        silent = at_risk.reports.get()
        make_move(REPORTS, silent, consequence, actor=None, now=silent.deadline() + timedelta(minutes=1))
    cycle.now = unsecured.reports.get().due_at
    cycle.move(DEFAULTER, unsecured, "withdraw", "We cannot raise the collateral.")

    # A new quarter's report is not yet overdue in its first week, but an unanswered request can be on any day.
    cycle.now = now - timedelta(days=14)
    cycle.move("reviewer", unanswered, "request_information", "Which customers have signed?")
    cycle.now = reporting_day(now, quarters_ago=0)
    open_reports(cycle.now)
    _report(cycle, overdue)
    queried = _report(cycle, at_risk)
    cycle.now = now
    cycle.move("reviewer", queried, "request_information", "Why was the last quarter's report not sent?")
    cycle.move(LATE, overdue, "request_deferral", "A flood has closed the mills for a year.")


def _report(cycle: Cycle, award: Commitment) -> Report:
    draft = cycle.fill(LATE, award.reports.latest("month"), {"progress": "Surveys of the sites go on."})
    report: Report = cycle.move(LATE, draft, "submit")
    return report
