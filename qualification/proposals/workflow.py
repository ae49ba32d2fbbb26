from datetime import datetime

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.workflow.definition import Move, Party, Step, Workflow
from qualification.proposals import checks
from qualification.proposals.models import Proposal

State = Proposal.State
SPONSOR = Party[Proposal](Role.MAINTAINER, lambda proposal: proposal.sponsor)
REVIEWER = Party[Proposal](Role.REVIEWER)


def _note_submission(proposal: Proposal, actor: User | None, now: datetime) -> None:
    proposal.submitted_at = now


def _window_close(proposal: Proposal) -> datetime | None:
    window = checks.show_of_interest_window(proposal)
    return window.closes_at if window else None


PROPOSALS = Workflow(
    Proposal,
    namespace="proposals",
    moves=[
        Move(
            "submit",
            "Submit",
            "Submitted",
            [State.DRAFT],
            State.SUBMITTED,
            by=[SPONSOR],
            notify=[REVIEWER],
            consequence="Your answers and documents are frozen as a revision. You can change them if the ISO asks.",
            is_submission=True,
            checks=checks.submission_checks,
            effect=_note_submission,
        ),
        Move(
            "resubmit",
            "Submit again",
            "Submitted again",
            [State.INFORMATION_REQUESTED],
            State.SUBMITTED,
            by=[SPONSOR],
            notify=[REVIEWER],
            consequence="The reviewer will see what changed since your last revision.",
            is_submission=True,
            checks=checks.resubmission_checks,
        ),
        Move(
            "accept",
            "Accept",
            "Accepted",
            [State.SUBMITTED],
            State.ACCEPTED,
            by=[REVIEWER],
            notify=[SPONSOR],
            is_decision=True,
            checks=checks.resubmission_checks,
        ),
        Move(
            "request_information",
            "Ask for more",
            "More information requested",
            [State.SUBMITTED],
            State.INFORMATION_REQUESTED,
            by=[REVIEWER],
            notify=[SPONSOR],
            consequence="Say what you need. The sponsor can then edit the form and submit it again.",
            needs_reason=True,
            is_decision=True,
        ),
        Move(
            "reject",
            "Reject",
            "Rejected",
            [State.SUBMITTED, State.INFORMATION_REQUESTED],
            State.REJECTED,
            by=[REVIEWER],
            notify=[SPONSOR],
            ends_badly=True,
            needs_reason=True,
            is_decision=True,
        ),
        Move(
            "withdraw",
            "Withdraw",
            "Withdrawn",
            [State.DRAFT, State.SUBMITTED, State.INFORMATION_REQUESTED, State.ACCEPTED],
            State.WITHDRAWN,
            by=[SPONSOR],
            notify=[REVIEWER],
            consequence="A withdrawal is irrevocable (III.13.1.1.2).",
            ends_badly=True,
        ),
    ],
    steps={
        State.DRAFT: Step(SPONSOR, "Finish and submit", _window_close),
        State.SUBMITTED: Step(REVIEWER, "Accept, reject or ask for more"),
        State.INFORMATION_REQUESTED: Step(SPONSOR, "Answer the ISO's request and submit again"),
    },
    editors={State.DRAFT: SPONSOR, State.INFORMATION_REQUESTED: SPONSOR},
    document_kinds={
        checks.SITE_CONTROL: "Site control",
        "location_plan": "Location plan",
        "one_line_diagram": "One-line diagram",
        "other": "Other",
    },
)
