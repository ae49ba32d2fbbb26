from portal.accounts.roles import Role
from portal.web.registry import MenuItem, add_to_menu

add_to_menu(
    MenuItem("Manage", "Jobs", "workflow:jobs", (Role.SETTLEMENTS, Role.AUDITOR)),
    MenuItem("Manage", "Audit trail", "workflow:audit", (Role.AUDITOR,)),
)
