from portal.accounts.roles import Role
from portal.web.registry import MenuItem, add_to_menu, search_source, todo_source
from portal.workflow.models import Reply
from portal.workflow.search import find_receipts
from portal.workflow.sweeps import make_due_moves, sweep
from portal.workflow.uploads import forget_old_previews
from portal.workflow.waiting import QUEUE_READERS, waiting_for

add_to_menu(
    MenuItem("Qualify", "Review queue", "workflow:queue", QUEUE_READERS, position=0),
    MenuItem("Manage", "Jobs", "workflow:jobs", (Role.REVIEWER, Role.SETTLEMENTS, Role.AUDITOR)),
    MenuItem("Manage", "Audit trail", "workflow:audit", (Role.AUDITOR,)),
)
search_source(find_receipts)
todo_source(waiting_for)
sweep(make_due_moves)
sweep(Reply.forget_old)
sweep(forget_old_previews)
