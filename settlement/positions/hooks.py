from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu

add_to_menu(MenuItem("Trade", "Positions", "positions:detail", (*PARTICIPANT_ROLES, *MARKET_STAFF), position=30))
