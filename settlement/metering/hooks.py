from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.web.registry import MenuItem, add_to_menu

add_to_menu(MenuItem("Settle", "Meter data", "metering:upload", (*PARTICIPANT_ROLES, Role.SETTLEMENTS), position=25))
