from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from portal.workflow.sweeps import sweep
from qualification.assurance import deadlines, exclusion, panels, requirements, todos, triggers
from qualification.assurance.forfeits import forfeit, place_forfeits
from qualification.assurance.models.account import CREDIT_STAFF
from qualification.assurance.position import requirement_source
from qualification.assurance.workflow import INSTRUMENTS
from qualification.delists.workflow import BIDS
from qualification.monitoring.reports import REPORTS
from qualification.monitoring.workflow import COMMITMENTS
from qualification.offers.workflow import COMPOSITES
from qualification.proposals.workflow import PROPOSALS

add_to_menu(
    MenuItem("Assure", "Financial assurance", "assurance:own", PARTICIPANT_ROLES, position=10),
    MenuItem("Assure", "Credit risk", "assurance:list", CREDIT_STAFF, position=10),
    MenuItem("Assure", "Collateral", "collateral:list", (*PARTICIPANT_ROLES, *CREDIT_STAFF), position=20),
)
register_workflow(INSTRUMENTS)
INSTRUMENTS.panels.append(panels.position_panel)
COMMITMENTS.panels.append(panels.collateral_panel)
COMMITMENTS.added_effects.append((["terminate", "record_audit"], forfeit))
PROPOSALS.added_checks.append((["record_result"], exclusion.deposit_checks))
requirement_source(requirements.new_capacity_steps)
requirement_source(requirements.retirement_steps)
for workflow in (PROPOSALS, BIDS, COMPOSITES, COMMITMENTS, REPORTS):
    workflow.afterwards.append(triggers.retest)
todo_source(todos.collateral_due)
# After the renewable cap, which changes the deposit, and before final capacity is notified.
sweep(exclusion.exclude_unsecured, position=65)
sweep(place_forfeits, position=77)
sweep(deadlines.run_due_credit_tests, position=85)
sweep(deadlines.flag_defaulters, position=86)
sweep(deadlines.warn_of_expiry, position=87)
