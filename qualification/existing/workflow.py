from datetime import datetime, timedelta

from portal.accounts.models import User
from portal.dates import eastern_date, eastern_time
from portal.market.calendar import CLOSE_OF_BUSINESS
from portal.market.models import Window
from portal.web.templatetags import figures
from portal.workflow import submissions as usual
from portal.workflow.answers import titled
from portal.workflow.definition import Step, Workflow
from portal.workflow.letters import Letter
from portal.workflow.questions import given
from portal.workflow.sections import Section
from portal.workflow.submissions import COMPANY, REVIEWER, lock_period
from qualification.entries.models import Entry
from qualification.entries.submissions import Starter
from qualification.existing import checks
from qualification.existing.models import ExistingCapacity, Request
from qualification.existing.models.requests import Kind

State, Treatment = Request.State, ExistingCapacity.Treatment

_CORRECTION = Section(
    "",
    "Corrected figures",
    questions=["granted_summer_mw", "granted_winter_mw", "granted_latest_mw"],
    optional={"granted_latest_mw"},
)


def _apply(request: Request, actor: User | None, now: datetime) -> None:
    capacity = request.capacity
    match request.kind:
        case Kind.CHALLENGE:
            capacity.base_summer_mw = given(request.granted_summer_mw)
            capacity.base_winter_mw = given(request.granted_winter_mw)
            if request.granted_latest_mw is not None:
                capacity.latest_summer_mw = request.granted_latest_mw
        case Kind.DECREASE | Kind.REPAIR:
            capacity.treatment = Treatment.REPAIR if request.kind == Kind.REPAIR else Treatment.LOWERED
        case Kind.INCREASE:
            capacity.added_summer_mw = given(request.added_summer_mw)
            capacity.added_winter_mw = given(request.added_winter_mw)
        case Kind.PLAN_UPDATE if request.new_type:
            capacity.type = capacity.unit.type = request.new_type
            capacity.unit.save()
        case Kind.REACTIVATION:
            capacity.state, capacity.unit.is_deactivated = Entry.State.QUALIFIED, False
            capacity.unit.save()
            capacity.unit.departures.filter(remaining_mw=0).delete()
    _save_with_default_treatment(request, actor, now)


def _save_with_default_treatment(request: Request, actor: User | None, now: datetime) -> None:
    """The sweep passes over a repair that is still under review, so its end must apply what the sweep would have."""
    capacity = request.capacity
    is_repairing = request.siblings().filter(kind=Kind.REPAIR, state__in=Request.PENDING).exists()
    if capacity.must_elect and not is_repairing and request.period.has_passed(Window.Kind.RETIREMENT, now):
        capacity.treatment = Treatment.LOWERED
    capacity.save_adjusted()


def _letter(request: Request) -> Letter:
    facts = {
        "Outcome": f"{request.get_state_display()} ({request.tariff})",
        "Summer Qualified Capacity": f"{figures.mw(request.capacity.summer_mw)} MW",
        "Winter Qualified Capacity": f"{figures.mw(request.capacity.winter_mw)} MW",
    }
    return Letter("Determination", titled(request.get_kind_display(), facts))


def _answer_due(request: Request) -> datetime | None:
    is_challenge = request.kind == Kind.CHALLENGE
    return request.period.deadline(Window.Kind.CHALLENGE_OUTCOME if is_challenge else Window.Kind.DETERMINATION)


def _company_due(request: Request) -> datetime | None:
    """However late the ISO asks, the company has a week to answer."""
    if request.state == State.DRAFT:
        return request.deadline()
    week_later = eastern_time(eastern_date(request.state_since) + timedelta(weeks=1), CLOSE_OF_BUSINESS)
    return max(_answer_due(request) or week_later, week_later)


REQUESTS = Workflow(
    Request,
    "requests",
    moves=[
        usual.submit([REVIEWER], checks.submission_checks, until=Request.deadline, lock=lock_period),
        usual.resubmit({State.INFORMATION_REQUESTED: State.SUBMITTED}, [REVIEWER], checks.submission_checks),
        usual.accept(
            [REVIEWER],
            consequence="It takes effect at once, and the company gets a letter.",
            asks=lambda request: _CORRECTION if request.kind == Kind.CHALLENGE else None,
            suggests=lambda request: {"granted_summer_mw": request.summer_mw, "granted_winter_mw": request.winter_mw},
            lock=lock_period,
            checks=checks.acceptance_checks,
            effect=_apply,
            letter=_letter,
        ),
        usual.ask_for_more({State.SUBMITTED: State.INFORMATION_REQUESTED}, [REVIEWER]),
        usual.reject(
            Request.PENDING, [REVIEWER], lock=lock_period, effect=_save_with_default_treatment, letter=_letter
        ),
        usual.withdraw(Request.PENDING, [REVIEWER], lock=lock_period, effect=_save_with_default_treatment),
        usual.DISCARD,
        usual.lapse(
            [State.DRAFT, State.INFORMATION_REQUESTED],
            _company_due,
            lock=lock_period,
            effect=_save_with_default_treatment,
        ),
    ],
    steps=[
        Step([State.DRAFT], COMPANY, "Finish and submit it", Request.deadline),
        Step([State.SUBMITTED], REVIEWER, "Decide on it", _answer_due, due_reads=["period_id", "kind"]),
        Step([State.INFORMATION_REQUESTED], COMPANY, "Answer the ISO's request", _company_due),
    ],
    editors=dict.fromkeys([State.DRAFT, State.INFORMATION_REQUESTED], COMPANY),
)

REQUEST_STARTER = Starter(Request, checks.opening_checks, dict(Kind.choices))
