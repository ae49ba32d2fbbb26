"""The sponsor's moves, and what follows when it makes none."""

from dataclasses import replace
from datetime import datetime

from portal.workflow import submissions as usual
from portal.workflow.definition import Move
from portal.workflow.sections import Section, as_one
from portal.workflow.submissions import COMPANY, MONITOR, REVIEWER, lock_period
from qualification.proposals import effects
from qualification.proposals.checks import moves as checks
from qualification.proposals.kinds import Kind
from qualification.proposals.models import Proposal
from qualification.proposals.sections import INTEREST

State = Proposal.State

_RENEWABLE = Section("", "Election", questions=["renewable_mw", "renewable_revenue", "renewable_standard"])
_PAIRS = Section("", "Offer", questions=["offer_pairs"], optional={"offer_pairs"})


def _amendable(proposal: Proposal) -> Section:
    asked = as_one([part for part in proposal.sections() if part.stage == INTEREST], INTEREST)
    # A larger site raises these two, and they could not be answered afterwards.
    raised = [name for name in ("pnode", "address") if proposal.is_demand and name not in asked.questions]
    return replace(asked, questions=[*asked.questions, *raised], optional={*asked.optional, *raised})


def _lapses_at(proposal: Proposal) -> datetime | None:
    """An incremental draft may yet turn out to need no Show of Interest."""
    needs_interest = proposal.state == State.DRAFT and proposal.kind != Kind.INCREMENTAL
    return proposal.interest_deadline() if needs_interest else proposal.package_deadline()


SUBMISSIONS: list[Move[Proposal]] = [
    usual.submit(
        [REVIEWER],
        checks.show_of_interest,
        label="Submit the Show of Interest",
        done="Show of Interest submitted",
        target=State.INTEREST_SUBMITTED,
        consequence="You get a receipt, and an invoice for any deposit. The package stays yours until you submit it.",
        applies=lambda proposal: not proposal.skips_interest,
        until=Proposal.interest_deadline,
        lock=lock_period,
        effect=effects.declare,
    ),
    usual.resubmit(
        {State.INTEREST_QUERY: State.INTEREST_SUBMITTED, State.PACKAGE_QUERY: State.PACKAGE_SUBMITTED},
        [REVIEWER],
        checks.revision,
        lock=lock_period,
        effect=effects.declare,
    ),
    usual.submit(
        [REVIEWER],
        checks.package,
        name="submit_package",
        label="Submit the package",
        done="Qualification package submitted",
        sources=[State.DRAFT, *Proposal.BEFORE_PACKAGE],
        target=State.PACKAGE_SUBMITTED,
        attestation="No offer will include revenue expected for reactive capacity costs (III.13.1.1.2.2.3(c)).",
        applies=lambda proposal: proposal.state != State.DRAFT or proposal.skips_interest,
        until=Proposal.package_deadline,
        lock=lock_period,
        effect=effects.declare_package,
    ),
    Move(
        "amend",
        "Report a change",
        "Changed",
        [State.INTEREST_SUBMITTED, State.INTEREST_ACCEPTED, State.PACKAGE_SUBMITTED],
        by=[COMPANY],
        notify=[REVIEWER],
        consequence=(
            "The location, technology, measure, backing and queue position cannot change. "
            "Capacity can only fall, or for a demand project move by up to 30%."
        ),
        is_submission=True,
        asks=_amendable,
        lock=lock_period,
        checks=checks.revision,
        effect=effects.declare_change,
    ),
]

ELECTIONS: list[Move[Proposal]] = [
    Move(
        "elect_renewable",
        "Elect renewable treatment",
        "Renewable treatment elected",
        Proposal.ACCEPTED,
        by=[COMPANY],
        notify=[REVIEWER],
        consequence="It lifts the offer floor and ends any multi-year election. Above the cap, all are prorated.",
        attestation="This capacity meets III.13.1.1.1.7.",
        applies=lambda proposal: proposal.may_be_renewable,
        asks=lambda proposal: _RENEWABLE,
        until=Proposal.renewable_deadline,
        lock=lock_period,
        checks=checks.renewable_election,
        effect=effects.elect_renewable,
    ),
    Move(
        "cancel_renewable",
        "Cancel the renewable election",
        "Renewable election cancelled",
        Proposal.ACCEPTED,
        by=[COMPANY],
        notify=[REVIEWER],
        consequence="The offer floor and any multi-year election apply again.",
        applies=lambda proposal: bool(proposal.renewable_mw),
        until=Proposal.renewable_deadline,
        lock=lock_period,
        checks=checks.renewable_deadline,
        effect=effects.cancel_renewable,
    ),
    Move(
        "revise_offer",
        "Lower or withdraw prices",
        "Offer revised",
        Proposal.ACCEPTED,
        by=[COMPANY],
        notify=[MONITOR],
        consequence="Lower a price, or empty a row to withdraw its pair.",
        is_submission=True,
        applies=lambda proposal: proposal.revise_by is not None,
        asks=lambda proposal: _PAIRS,
        until=lambda proposal: proposal.revise_by,
        checks=checks.offer_revision,
        effect=effects.keep_offer,
    ),
]

ENDINGS: list[Move[Proposal]] = [
    usual.withdraw(
        Proposal.LIVE,
        [REVIEWER],
        consequence="A withdrawal is irrevocable: the project cannot be proposed again for this period.",
        until=Proposal.withdrawal_deadline,
        lock=lock_period,
        checks=checks.withdrawal,
        effect=effects.leave,
    ),
    usual.DISCARD,
    usual.lapse([State.DRAFT, *Proposal.BEFORE_PACKAGE], _lapses_at, notify=[COMPANY, REVIEWER]),
    Move(
        "exclude",
        "Exclude",
        "Kept out of the auction, as its FCM Deposit was not posted on time (III.13.1.9.1)",
        Proposal.ACCEPTED,
        State.WITHDRAWN,
        notify=[COMPANY, REVIEWER],
        lock=lock_period,
        effect=effects.leave,
    ),
    Move(
        "withdraw_unpaid",
        "Withdraw",
        "Withdrawn, as its deposit was not paid on time (III.13.1.9.3)",
        Proposal.LIVE,
        State.WITHDRAWN,
        notify=[COMPANY, REVIEWER],
        lock=lock_period,
        effect=effects.leave,
    ),
]
