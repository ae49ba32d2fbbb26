from datetime import datetime

from portal.market.models import Window
from portal.workflow.definition import Due, Step, Workflow
from portal.workflow.submissions import COMPANY, MONITOR, REVIEWER
from qualification.proposals.models import Proposal
from qualification.proposals.sections import EDITED_IN
from qualification.proposals.workflow import sponsor, staff
from qualification.schedules.places import Measure, Technology

State, Date = Proposal.State, Window.Kind
_NOT_RENEWABLE = (
    Technology.COMBINED_CYCLE,
    Technology.COMBUSTION_TURBINE,
    Technology.STORAGE,
    Measure.ENERGY_EFFICIENCY,
    Measure.LOAD_MANAGEMENT,
)


def _by(kind: Window.Kind) -> Due[Proposal]:
    return lambda proposal: proposal.period.deadline(kind)


def _draft_due(proposal: Proposal) -> datetime | None:
    return proposal.package_deadline() if proposal.skips_interest else proposal.interest_deadline()


def _looks_renewable(proposal: Proposal) -> bool:
    """Any generator may elect, but only these are reminded to."""
    is_unlikely = proposal.technology in _NOT_RENEWABLE or proposal.measure in _NOT_RENEWABLE
    return proposal.may_be_renewable and not (is_unlikely or proposal.renewable_mw)


PROPOSALS = Workflow(
    Proposal,
    "proposals",
    moves=[*sponsor.SUBMISSIONS, *staff.DECISIONS, *sponsor.ELECTIONS, *staff.ENDINGS, *sponsor.ENDINGS],
    steps=[
        Step([State.DRAFT], COMPANY, "Finish and submit it", _draft_due),
        Step(
            [State.INTEREST_SUBMITTED],
            REVIEWER,
            "Review the Show of Interest",
            Proposal.package_deadline,
            due_reads=["period_id"],
        ),
        Step([State.INTEREST_QUERY], COMPANY, "Answer the ISO's request", Proposal.package_deadline),
        Step(Proposal.BEFORE_PACKAGE, COMPANY, "Submit the qualification package", Proposal.package_deadline),
        Step(
            [State.PACKAGE_SUBMITTED],
            REVIEWER,
            "Decide on the package",
            _by(Date.DETERMINATION),
            due_reads=["period_id"],
        ),
        Step(
            [State.PACKAGE_SUBMITTED],
            MONITOR,
            "Review the offer",
            _by(Date.DETERMINATION),
            applies=lambda proposal: proposal.needs_offer_review and not proposal.offer_reviewed_at,
            reads=["kind", "wants_low_offer", "offer_reviewed_at"],
            due_reads=["period_id"],
        ),
        Step([State.PACKAGE_QUERY], COMPANY, "Answer the ISO's request", _by(Date.DETERMINATION)),
        Step(
            Proposal.ACCEPTED,
            COMPANY,
            "Elect renewable treatment, if it qualifies",
            Proposal.renewable_deadline,
            applies=_looks_renewable,
            is_optional=True,
        ),
        Step(
            Proposal.ACCEPTED,
            COMPANY,
            "Lower or withdraw prices, if you wish",
            lambda proposal: proposal.revise_by,
            applies=lambda proposal: proposal.revise_by is not None,
            is_optional=True,
        ),
        Step(
            Proposal.ACCEPTED,
            COMPANY,
            "Withdraw, if it is not to take part",
            Proposal.withdrawal_deadline,
            is_optional=True,
        ),
    ],
    editors=dict.fromkeys(EDITED_IN, COMPANY),
)
