from auctions.forward.approval import AFTER_APPROVAL
from portal.web.registry import MenuItem, add_to_menu
from settlement.inputs.from_auctions import store_special_terms
from settlement.inputs.services import MARKET_READERS

add_to_menu(MenuItem("Settle", "Market data", "inputs:market_data", MARKET_READERS, position=30))
AFTER_APPROVAL.append(store_special_terms)
