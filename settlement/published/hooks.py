from portal.web.registry import MenuItem, add_to_menu
from settlement.published.services import IMPORTERS

add_to_menu(MenuItem("Market", "Import ISO files", "published:import", IMPORTERS, position=45))
