from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu

add_to_menu(
    MenuItem("Market", "Resources", "market:resources", (*PARTICIPANT_ROLES, *MARKET_STAFF), position=10),
    MenuItem("Market", "Outages", "market:outages", (*PARTICIPANT_ROLES, *MARKET_STAFF), position=15),
    MenuItem("Market", "Periods and zones", "market:periods", position=20),
    MenuItem("Market", "Calendar", "market:windows", position=30),
    MenuItem("Market", "Holidays", "market:holidays", position=40),
)
