from portal.workflow import submissions as usual
from portal.workflow.definition import Move, Step, Workflow
from portal.workflow.selectors import completeness_checks
from portal.workflow.submissions import COMPANY, REVIEWER
from settlement.availability.models import Finding

State = Finding.State

FINDINGS = Workflow(
    Finding,
    "findings",
    moves=[
        usual.submit(
            [REVIEWER],
            lambda finding, now: completeness_checks(finding, finding.sections()),
            label="Submit the remedy",
            done="Remedy submitted",
            sources=[State.BARRED],
        ),
        Move(
            "lift",
            "Lift the bar",
            "Bar lifted",
            Finding.IN_FORCE,
            State.LIFTED,
            by=[REVIEWER],
            notify=[COMPANY],
            consequence="The resource can take on obligations again. The periods tested no longer count against it.",
            needs_reason=True,
            is_decision=True,
        ),
        Move(
            "refuse",
            "Refuse the remedy",
            "Remedy refused",
            [State.SUBMITTED],
            State.BARRED,
            by=[REVIEWER],
            notify=[COMPANY],
            consequence="The bar stays. The company can submit another remedy.",
            ends_badly=True,
            needs_reason=True,
            is_decision=True,
        ),
        Move(
            "recover",
            "Lift",
            "Bar lifted, after three periods at 60% or more",
            Finding.IN_FORCE,
            State.LIFTED,
            notify=[COMPANY],
        ),
        Move("hand_over", "Hand over", "Passed to the new lead", Finding.IN_FORCE, State.HANDED_OVER, notify=[COMPANY]),
    ],
    steps=[
        Step([State.BARRED], COMPANY, "Show that the cause has been remedied", is_optional=True),
        Step([State.SUBMITTED], REVIEWER, "Decide on the remedy"),
    ],
    editors={State.BARRED: COMPANY},
)
