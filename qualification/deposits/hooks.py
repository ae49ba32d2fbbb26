from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.sweeps import sweep
from qualification.deposits import deadlines, todos
from qualification.deposits.models import DEPOSIT_STAFF
from qualification.deposits.panels import deposit_panel
from qualification.deposits.services import invoice_lost_waiver, require_deposit
from qualification.proposals.workflow import PROPOSALS
from qualification.proposals.workflow.staff import ACCEPTANCES

add_to_menu(MenuItem("Qualify", "Deposits", "deposits:list", (*PARTICIPANT_ROLES, *DEPOSIT_STAFF), position=15))
PROPOSALS.panels.append(deposit_panel)
PROPOSALS.added_effects.append((["submit"], require_deposit))
PROPOSALS.added_effects.append((["amend", "resubmit", "submit_package"], invoice_lost_waiver))
PROPOSALS.added_checks.append((ACCEPTANCES, deadlines.paid_checks))
todo_source(todos.deposits_due)
sweep(deadlines.withdraw_unpaid, position=40)
sweep(deadlines.issue_annual_statements, position=90)
