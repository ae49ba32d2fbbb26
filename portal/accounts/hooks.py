from portal.accounts.roles import STAFF_ROLES
from portal.web.registry import MenuItem, add_to_menu

add_to_menu(
    MenuItem("Market", "Companies", "accounts:organisations", STAFF_ROLES),
    MenuItem("Manage", "People", "accounts:people", position=10),
)
