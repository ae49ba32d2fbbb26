from datetime import datetime

from portal.market.models import Window
from portal.market.selectors import deadline_check
from portal.workflow import submissions as usual
from portal.workflow.definition import Effect, Move, Step, Workflow
from portal.workflow.sections import Section
from portal.workflow.submissions import COMPANY, MONITOR, REVIEWER, lock_period
from qualification.delists import checks, effects, sections
from qualification.delists.kinds import FOR_GOOD, STATIC, Kind
from qualification.delists.letters import determination_letter
from qualification.delists.models import Bid
from qualification.entries.submissions import Starter

State = Bid.State

_PAIRS = Section("", "The bid", questions=["pairs"], optional={"pairs"})
_RELIABILITY = Section("", "Reliability", questions=["wants_reliability_review"])


def _respond_by(bid: Bid) -> datetime | None:
    return bid.respond_by


def _auction(bid: Bid) -> datetime | None:
    return bid.period.deadline(Window.Kind.AUCTION)


def _determination_due(bid: Bid) -> datetime | None:
    return bid.period.deadline(
        Window.Kind.RETIREMENT_DETERMINATION if bid.kind in FOR_GOOD else Window.Kind.DETERMINATION
    )


def _election(name: str, label: str, done: str, consequence: str, effect: Effect[Bid]) -> Move[Bid]:
    return Move(
        name,
        label,
        done,
        [State.DETERMINED],
        by=[COMPANY],
        notify=[MONITOR, REVIEWER],
        consequence=f"{consequence} This cannot be undone.",
        is_submission=True,
        asks=lambda bid: _RELIABILITY,
        until=_respond_by,
        lock=lock_period,
        checks=checks.response_checks,
        effect=effect,
    )


def _finding(name: str, label: str, done: str, consequence: str, target: str | None, effect: Effect[Bid]) -> Move[Bid]:
    return Move(
        name,
        label,
        done,
        [State.RELIABILITY_REVIEW],
        target,
        by=[REVIEWER],
        notify=[COMPANY],
        consequence=consequence,
        needs_reason=True,
        is_decision=True,
        lock=lock_period,
        effect=effect,
    )


_BEFORE_THE_DETERMINATION: list[Move[Bid]] = [
    usual.submit(
        [MONITOR],
        checks.submission_checks,
        until=Bid.deadline,
        lock=lock_period,
        consequence="You can change it until the deadline. A permanent or retirement bid can never be withdrawn.",
    ),
    usual.resubmit({State.INFORMATION_REQUESTED: State.SUBMITTED}, [MONITOR], checks.evidence_checks),
    Move(
        "amend",
        "Change the bid",
        "Changed",
        Bid.PENDING,
        by=[COMPANY],
        notify=[MONITOR],
        consequence="The new terms take the place of the old, and you get a new receipt.",
        is_submission=True,
        asks=sections.terms,
        until=Bid.deadline,
        lock=lock_period,
        checks=checks.terms_checks,
        effect=effects.ask_for_new_evidence,
    ),
    Move(
        "determine",
        "Issue the determination",
        "Determination issued",
        Bid.PENDING,
        by=[MONITOR],
        notify=[COMPANY],
        consequence="The company gets a letter with the prices and the calculation below.",
        needs_reason=True,
        is_decision=True,
        lock=lock_period,
        checks=checks.determination_checks,
        effect=effects.determine,
        letter=determination_letter,
    ),
    Move(
        "assess",
        "Adjust figures",
        "Assessed",
        Bid.PENDING,
        by=[MONITOR],
        consequence="A figure that you give takes the place of the company's. It sees them with the determination.",
        applies=Bid.needs_review,
        asks=sections.assessment,
    ),
    usual.ask_for_more({State.SUBMITTED: State.INFORMATION_REQUESTED}, [MONITOR]),
    usual.reject(Bid.PENDING, [MONITOR], letter=determination_letter),
    usual.withdraw(
        Bid.PENDING,
        [MONITOR],
        until=lambda bid: bid.submitted_at if bid.kind in FOR_GOOD else bid.deadline(),
        lock=lock_period,
        checks=checks.withdrawal_checks,
    ),
    usual.DISCARD,
    usual.lapse([State.DRAFT], Bid.deadline),
]

_AFTER_THE_DETERMINATION: list[Move[Bid]] = [
    Move(
        "revise",
        "Lower or withdraw pairs",
        "Revised",
        [State.ACCEPTED],
        by=[COMPANY],
        notify=[MONITOR],
        consequence="Lower a price, or empty a row to withdraw its pair. With no pairs left, the bid is withdrawn.",
        is_submission=True,
        applies=lambda bid: bid.kind in STATIC,
        asks=lambda bid: _PAIRS,
        until=_respond_by,
        lock=lock_period,
        checks=checks.revision_window_checks,
        effect=effects.revise,
    ),
    _election(
        "elect_conditional",
        "Elect conditional treatment",
        "Conditional treatment elected",
        "The capacity leaves unless the auction clears at or above the price that you submitted.",
        effects.elect_conditional_treatment,
    ),
    _election(
        "elect_retirement",
        "Elect to retire",
        "Retirement elected",
        "The capacity in the bid retires when the period starts, whatever the auction's price.",
        effects.elect_to_retire,
    ),
    Move(
        "test_portfolio",
        "Record the portfolio test",
        "Portfolio test recorded",
        [State.LEAVING],
        by=[MONITOR],
        notify=[COMPANY],
        consequence="If there is a benefit, a proxy bid stands in for the resource in the auction (III.13.2.3.2(b)).",
        needs_reason=True,
        is_decision=True,
        applies=lambda bid: bid.election == Bid.Election.RETIRE,
        asks=lambda bid: Section("", "Finding", questions=["has_portfolio_benefit"]),
        until=_auction,
        lock=lock_period,
        checks=lambda bid, now: [deadline_check(_auction(bid), now, "III.A.24")],
    ),
    Move(
        "finalise",
        "Finalise",
        "No election was made, so the monitor's prices are final",
        [State.DETERMINED],
        notify=[COMPANY],
        until=_respond_by,
        lock=lock_period,
        effect=effects.after_election,
    ),
    _finding(
        "find_not_needed",
        "Not needed for reliability",
        "Found not needed for reliability",
        "The bid takes its course.",
        None,
        effects.release,
    ),
    _finding(
        "find_needed",
        "Needed for reliability",
        "Found needed for reliability",
        "The company has ten Business Days to decline. Otherwise the resource is retained.",
        State.NEEDED,
        effects.open_response,
    ),
    Move(
        "decline",
        "Decline to be retained",
        "Retention declined",
        [State.NEEDED],
        by=[COMPANY],
        notify=[REVIEWER, MONITOR],
        consequence="The bid takes its course, with no pay for reliability. This is binding.",
        ends_badly=True,
        until=_respond_by,
        lock=lock_period,
        checks=checks.response_checks,
        effect=effects.release,
    ),
    Move("take_result", "Take the result", "Auction result approved", [State.ACCEPTED, *Bid.PENDING], State.CLOSED),
    Move(
        "retain",
        "Retain",
        "Retained for reliability",
        [State.NEEDED],
        State.RETAINED,
        notify=[COMPANY, REVIEWER],
        until=_respond_by,
    ),
]

BIDS = Workflow(
    Bid,
    "delists",
    moves=[*_BEFORE_THE_DETERMINATION, *_AFTER_THE_DETERMINATION],
    steps=[
        Step([State.DRAFT], COMPANY, "Finish and submit it", Bid.deadline),
        Step([State.SUBMITTED], MONITOR, "Review the bid", _determination_due, due_reads=["period_id", "kind"]),
        Step([State.INFORMATION_REQUESTED], COMPANY, "Send what the monitor needs", _determination_due),
        Step(
            [State.ACCEPTED],
            COMPANY,
            "Lower or withdraw pairs, if you wish",
            _respond_by,
            applies=lambda bid: bid.kind in STATIC,
            is_optional=True,
        ),
        Step([State.DETERMINED], COMPANY, "Make an election, or the monitor's prices stand", _respond_by),
        Step([State.RELIABILITY_REVIEW], REVIEWER, "Find whether it is needed for reliability"),
        Step(
            [State.LEAVING],
            MONITOR,
            "Test whether the company's portfolio benefits",
            _auction,
            applies=lambda bid: bid.election == Bid.Election.RETIRE and bid.has_portfolio_benefit is None,
            is_optional=True,
        ),
        Step([State.NEEDED], COMPANY, "Decline, or be retained for reliability", _respond_by),
    ],
    editors=dict.fromkeys([State.DRAFT, State.INFORMATION_REQUESTED], COMPANY),
)

BID_STARTER = Starter(Bid, checks.opening_checks, dict(Kind.choices))
