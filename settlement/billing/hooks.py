from portal.accounts.roles import PARTICIPANT_ROLES
from portal.operations.verifying import FAULT_SOURCES
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.sweeps import sweep
from qualification.assurance.position import requirement_source
from settlement.billing import todos
from settlement.billing.payments import declare_defaults, overdue_steps
from settlement.billing.requirements import next_invoice_steps
from settlement.billing.verifying import statement_faults
from settlement.runs.models import STATEMENT_READERS

_READERS = (*PARTICIPANT_ROLES, *STATEMENT_READERS)
add_to_menu(
    MenuItem("Settle", "Statements", "billing:statements", _READERS, position=10),
    MenuItem("Settle", "Payments", "billing:ageing", _READERS, position=12),
    MenuItem("Settle", "Adjustments", "billing:adjustments", _READERS, position=14),
)
todo_source(todos.invoices_to_pay)
todo_source(todos.statement_to_check)
todo_source(todos.invoices_to_collect)
FAULT_SOURCES.append(statement_faults)
requirement_source(next_invoice_steps)
requirement_source(overdue_steps)
sweep(declare_defaults, position=84)  # before the day's credit tests
