from portal.accounts.roles import QUALIFICATION_READERS, QUALIFICATION_STAFF
from portal.market.models import Window
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from qualification.entries.panels import add_entry_panel
from qualification.existing import panels, todos
from qualification.existing.services import lower_unelected
from qualification.existing.workflow import REQUESTS
from qualification.schedules.deadlines import once_after

add_to_menu(
    MenuItem("Qualify", "Challenges and elections", "requests:list", QUALIFICATION_READERS, position=25),
    MenuItem("Manage", "Fleet data", "existing:overview", QUALIFICATION_STAFF),
)
register_workflow(REQUESTS)
REQUESTS.panels.append(panels.capacity_panel)
add_entry_panel(panels.working_panel, position=20)
add_entry_panel(panels.requests_panel, position=10)
todo_source(todos.notifications_due)
todo_source(todos.requests_due)
once_after(Window.Kind.RETIREMENT, then=lower_unelected, position=55)
