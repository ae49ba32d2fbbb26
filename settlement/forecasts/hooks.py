from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu
from settlement.forecasts.editions import READERS

add_to_menu(
    MenuItem("Settle", "Estimate", "forecasts:estimate", PARTICIPANT_ROLES, position=40),
    MenuItem("Settle", "What if", "forecasts:what_if", PARTICIPANT_ROLES, position=45),
    MenuItem("Settle", "Compare rules", "forecasts:editions", READERS, position=60),
)
