from portal.accounts.roles import QUALIFICATION_READERS
from portal.web.registry import MenuItem, add_to_menu

add_to_menu(MenuItem("Qualify", "Qualified Capacity", "entries:list", QUALIFICATION_READERS, position=20))
