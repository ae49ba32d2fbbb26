from operator import attrgetter

from auctions.forward.approval import AFTER_APPROVAL
from portal.web.registry import MenuItem, add_to_menu
from portal.workflow.sweeps import sweep
from settlement.files import tables as t
from settlement.inputs.changes import forget_old_changes
from settlement.inputs.from_auctions import store_special_terms
from settlement.inputs.layouts import export_as
from settlement.inputs.services import MARKET_READERS

add_to_menu(MenuItem("Settle", "Market data", "inputs:market_data", MARKET_READERS, position=30))
sweep(forget_old_changes)
AFTER_APPROVAL.append(store_special_terms)
export_as(t.RESOURCES, {"Lead participant": attrgetter("participant.name")})
export_as(t.ZONES, {"Rules": attrgetter("period.rules")})
export_as(t.PEAK_LOADS)
export_as(t.PERFORMANCE)
export_as(t.SHORTAGE_EVENTS)
