"""The ISO's moves."""

from collections.abc import Collection
from typing import Any

from portal.accounts.roles import Role
from portal.market.models import Period
from portal.workflow import submissions as usual
from portal.workflow.definition import Move, Party
from portal.workflow.sections import Section
from portal.workflow.submissions import COMPANY, MONITOR, REVIEWER, lock_period
from qualification.proposals import effects, overlaps
from qualification.proposals.checks import moves as checks
from qualification.proposals.letters import determination_letter
from qualification.proposals.models import Proposal

State = Proposal.State
AUCTION_MANAGER = Party[Proposal](Role.AUCTION_MANAGER)
TYPED_RESULTS = ("record_result", "correct_result")
RESULTS = (*TYPED_RESULTS, "take_result")
_RESULT = Section("", "Result", questions=["cleared_mw", "clearing_price"], optional={"clearing_price"})
ACCEPTANCES = ("qualify", "qualify_in_part", "qualify_on_condition")


def _finding(proposal: Proposal) -> Section:
    optional = [
        "deliverable_winter_mw",
        "facilities",
        *(["overlap", "overlap_mw"] if proposal.needs_interconnection else []),
    ]
    return Section("", "Finding", questions=["deliverable_mw", *optional], optional=optional)


def _offer_review(proposal: Proposal) -> Section:
    return Section(
        "", "Finding", questions=[*(["monitor_floor"] if proposal.wants_low_offer else []), "monitor_explanation"]
    )


def _suggested_part(proposal: Proposal) -> dict[str, Any]:
    room = overlaps.room_for(proposal)
    return {"accepted_summer_mw": room, "accepted_winter_mw": min(room, proposal.winter_mw or room)}


def _acceptance(name: str, label: str, done: str, target: str, **options: Any) -> Move[Proposal]:
    return Move(
        name,
        label,
        done,
        [State.PACKAGE_SUBMITTED],
        target,
        by=[REVIEWER],
        notify=[COMPANY],
        consequence="The sponsor gets its determination letter, and the resource is entered for the auction.",
        is_decision=True,
        lock=lock_period,
        letter=determination_letter,
        **options,
    )


def _result(name: str, label: str, done: str, sources: Collection[str]) -> Move[Proposal]:
    return Move(
        name,
        label,
        done,
        sources,
        State.CLOSED,
        by=[AUCTION_MANAGER],
        notify=[COMPANY],
        consequence="For an auction that was held outside the portal. What cleared is existing capacity from then on.",
        asks=lambda proposal: _RESULT,
        lock=lambda proposal: Period.objects.lock_all(),
        checks=checks.result,
        effect=effects.award,
    )


DECISIONS: list[Move[Proposal]] = [
    Move(
        "accept_interest",
        "Accept the Show of Interest",
        "Show of Interest accepted",
        [State.INTEREST_SUBMITTED],
        State.INTEREST_ACCEPTED,
        by=[REVIEWER],
        notify=[COMPANY],
        consequence="This says that the form is in order. The project still needs its package to qualify.",
        is_decision=True,
    ),
    _acceptance("qualify", "Qualify", "Qualified", State.QUALIFIED, checks=checks.acceptance, effect=effects.accept),
    _acceptance(
        "qualify_in_part",
        "Qualify in part",
        "Qualified in part",
        State.QUALIFIED,
        needs_reason=True,
        asks=lambda proposal: Section("", "Capacity", questions=["accepted_summer_mw", "accepted_winter_mw"]),
        suggests=_suggested_part,
        checks=checks.acceptance_in_part,
        effect=effects.enter,
    ),
    _acceptance(
        "qualify_on_condition",
        "Qualify on condition",
        "Qualified on condition",
        State.CONDITIONAL,
        needs_reason=True,
        applies=lambda proposal: bool(proposal.overlap),
        checks=checks.acceptance_on_condition,
        effect=effects.accept_on_condition,
    ),
    Move(
        "record_finding",
        "Record the interconnection finding",
        "Interconnection finding recorded",
        Proposal.UNDECIDED,
        by=[REVIEWER],
        consequence="The sponsor sees it with the determination.",
        applies=lambda proposal: proposal.needs_analysis,
        asks=_finding,
        lock=lock_period,
        checks=checks.finding,
        effect=effects.share_room,
    ),
    Move(
        "review_offer",
        "Review the offer",
        "Offer reviewed",
        [State.PACKAGE_SUBMITTED],
        by=[MONITOR],
        notify=[REVIEWER],
        consequence="The sponsor sees your finding with the determination.",
        applies=lambda proposal: proposal.needs_offer_review,
        asks=_offer_review,
        suggests=lambda proposal: {} if proposal.monitor_floor is not None else {"monitor_floor": proposal.offer_floor},
        checks=checks.offer_review,
        effect=effects.note_offer_review,
    ),
    usual.ask_for_more(
        {
            State.INTEREST_SUBMITTED: State.INTEREST_QUERY,
            State.INTEREST_ACCEPTED: State.INTEREST_QUERY,
            State.PACKAGE_SUBMITTED: State.PACKAGE_QUERY,
        },
        [REVIEWER, MONITOR],
    ),
    Move(
        "refuse_renewable",
        "Refuse the renewable election",
        "Renewable election refused",
        Proposal.ACCEPTED,
        by=[REVIEWER],
        notify=[COMPANY],
        consequence="For capacity that does not meet III.13.1.1.1.7. The cap is shared again among the rest.",
        ends_badly=True,
        needs_reason=True,
        is_decision=True,
        applies=lambda proposal: bool(proposal.renewable_mw),
        lock=lock_period,
        effect=effects.cancel_renewable,
    ),
    _result("record_result", "Record what cleared", "Auction result recorded", Proposal.ACCEPTED),
    _result("correct_result", "Correct the result", "Auction result corrected", [State.CLOSED]),
    Move(
        "take_result",
        "Take the result",
        "Auction result approved",
        Proposal.ACCEPTED,
        State.CLOSED,
        notify=[COMPANY],
        asks=lambda proposal: _RESULT,
        effect=effects.award,
    ),
]

ENDINGS: list[Move[Proposal]] = [
    usual.reject(
        Proposal.UNDECIDED,
        [REVIEWER],
        asks=lambda proposal: Section("", "Overlap", questions=["is_kept_out"]) if proposal.overlap else None,
        lock=lock_period,
        letter=determination_letter,
    ),
    Move(
        "reject_offer",
        "Reject the offer",
        "Rejected by the market monitor",
        [State.PACKAGE_SUBMITTED, State.PACKAGE_QUERY],
        State.REJECTED,
        by=[MONITOR],
        notify=[COMPANY, REVIEWER],
        consequence="For an import's offer that may be an attempt to manipulate the auction (III.13.1.3.5.6).",
        ends_badly=True,
        needs_reason=True,
        is_decision=True,
        applies=lambda proposal: proposal.is_import,
        letter=determination_letter,
    ),
    Move(
        "deem_withdrawn",
        "Deem withdrawn",
        "Deemed withdrawn",
        Proposal.LIVE,
        State.WITHDRAWN,
        by=[REVIEWER],
        notify=[COMPANY],
        consequence="For a Material Modification, or a requirement that it no longer meets. This is irrevocable.",
        ends_badly=True,
        needs_reason=True,
        is_decision=True,
        lock=lock_period,
        effect=effects.leave,
    ),
]
