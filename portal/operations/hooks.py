from portal.accounts.roles import STAFF_ROLES
from portal.operations.status import alarms
from portal.operations.trail import seal_trail
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.sweeps import sweep

add_to_menu(MenuItem("Manage", "System status", "operations:status", STAFF_ROLES, position=90))
todo_source(alarms)
sweep(seal_trail, position=100)  # after every consequence, so that it takes in their entries
