from datetime import datetime, timedelta
from decimal import Decimal

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import eastern_date
from portal.market.calendar import BusinessCalendar
from portal.workflow import submissions as usual
from portal.workflow.definition import Move, Party, Step, Workflow
from portal.workflow.questions import given
from portal.workflow.sections import Section
from portal.workflow.submissions import COMPANY
from qualification.assurance import checks
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account, Instrument, Movement
from qualification.assurance.models.instrument import Kind

State = Instrument.State
CREDIT = Party[Instrument](Role.CREDIT)
DAYS_TO_RETURN = 4
# Before an expiry, ahead of the usual reminders.
WARNINGS = (timedelta(days=30), timedelta(days=60))

_CAPS = Section("", "Caps", questions=["net_worth_limit", "total_due"])


def _lock_account(instrument: Instrument) -> None:
    Account.objects.lock(instrument.company_id)


def _enter(instrument: Instrument, kind: Movement.Kind, amount: Decimal, at: datetime) -> None:
    # Cash is revoked because it never came, so that undoes it from the start.
    sent_at = given(instrument.submitted_at) if amount > 0 or instrument.kind == Kind.CASH else at
    holder = {"company": instrument.company, "holding": instrument.holding}
    Movement.objects.create(**holder, kind=kind, amount=amount, at=at, sent_at=sent_at, note=str(instrument))


def _note_sending(instrument: Instrument, actor: User | None, now: datetime) -> None:
    """A larger amount meets a deadline only by this submission."""
    if given(instrument.amount) > (instrument.sent_amount or 0):
        instrument.submitted_at = now
    instrument.sent_amount, calendar = instrument.amount, BusinessCalendar()
    # What is offered may be meant for a deadline, so staff have only until business next closes.
    is_in_hours = calendar.is_business_day(eastern_date(now)) and now <= calendar.deadline_after(now)
    days = DAYS_TO_RETURN if instrument.kind == Kind.RETURN else int(not is_in_hours)
    instrument.answer_by = calendar.deadline_after(now, business_days=days)


def _accept(instrument: Instrument, actor: User | None, now: datetime) -> None:
    amount, is_return = given(instrument.amount), instrument.kind == Kind.RETURN
    _enter(
        instrument, Movement.Kind.RETURNED if is_return else Movement.Kind.POSTED, -amount if is_return else amount, now
    )


def _take_out(instrument: Instrument, actor: User | None, now: datetime) -> None:
    if left := instrument.amount if instrument.kind == Kind.CASH else instrument.balance():
        _enter(instrument, Movement.Kind(instrument.state), -left, min(now, instrument.ends_at() or now))


def _draw(instrument: Instrument, actor: User | None, now: datetime) -> None:
    cash = {"kind": Movement.Kind.POSTED, "amount": instrument.balance(), "note": f"Drawn on: {instrument}"}
    Movement.objects.create(company=instrument.company, at=now, sent_at=now, **cash)
    _take_out(instrument, actor, now)


def _retest(instrument: Instrument, actor: User | None, now: datetime) -> None:
    if instrument.state in (State.ACCEPTED, State.DRAWN, State.REVOKED, State.EXPIRED):
        run_credit_tests([instrument.company_id], now)


INSTRUMENTS = Workflow(
    Instrument,
    "collateral",
    moves=[
        usual.submit(
            [CREDIT],
            checks.instrument_checks,
            consequence="Your collateral changes when credit staff accept this.",
            lock=_lock_account,
            effect=_note_sending,
        ),
        usual.resubmit(
            {State.INFORMATION_REQUESTED: State.SUBMITTED},
            [CREDIT],
            checks.instrument_checks,
            lock=_lock_account,
            effect=_note_sending,
        ),
        usual.accept(
            [CREDIT],
            consequence="It enters the ledger at once. For new collateral, check first that it has arrived.",
            asks=lambda instrument: _CAPS if instrument.kind == Kind.GUARANTY else None,
            lock=_lock_account,
            checks=checks.instrument_checks,
            effect=_accept,
        ),
        usual.ask_for_more({State.SUBMITTED: State.INFORMATION_REQUESTED}, [CREDIT]),
        usual.reject(Instrument.PENDING, [CREDIT]),
        Move(
            "draw",
            "Draw into cash",
            "Drawn into cash",
            [State.ACCEPTED],
            State.DRAWN,
            by=[CREDIT],
            notify=[COMPANY],
            consequence="For one that is about to expire unreplaced. What is left of it is held as cash.",
            ends_badly=True,
            needs_reason=True,
            is_decision=True,
            applies=lambda instrument: instrument.kind in (Kind.LETTER, Kind.GUARANTY),
            until=Instrument.ends_at,
            lock=_lock_account,
            checks=checks.drawing_checks,
            effect=_draw,
        ),
        Move(
            "revoke",
            "Revoke",
            "Revoked",
            [State.ACCEPTED],
            State.REVOKED,
            by=[CREDIT],
            notify=[COMPANY],
            consequence="For a downgrade, or an acceptance in error. A reversing entry takes it out of the ledger.",
            ends_badly=True,
            needs_reason=True,
            is_decision=True,
            applies=lambda instrument: instrument.kind != Kind.RETURN,
            lock=_lock_account,
            checks=checks.revocation_checks,
            effect=_take_out,
        ),
        usual.withdraw(Instrument.PENDING, [CREDIT]),
        usual.DISCARD,
        Move(
            "expire",
            "Expire",
            "Expired",
            [State.ACCEPTED],
            State.EXPIRED,
            notify=[COMPANY, CREDIT],
            until=Instrument.ends_at,
            lock=_lock_account,
            effect=_take_out,
        ),
    ],
    steps=[
        Step([State.DRAFT], COMPANY, "Finish and submit it"),
        Step([State.SUBMITTED], CREDIT, "Accept or refuse it", lambda instrument: instrument.answer_by),
        Step([State.INFORMATION_REQUESTED], COMPANY, "Answer the ISO's request"),
        Step(
            [State.ACCEPTED],
            COMPANY,
            "Replace it before it expires",
            Instrument.ends_at,
            applies=lambda instrument: bool(instrument.expires_on and instrument.balance()),
            starts=lambda instrument: given(instrument.ends_at()) - WARNINGS[-1],
        ),
    ],
    editors=dict.fromkeys([State.DRAFT, State.INFORMATION_REQUESTED], COMPANY),
    afterwards=[_retest],
)
