from auctions.forward.approval import AFTER_APPROVAL
from auctions.reconfiguration.clearing import note_outdated_clearings
from auctions.reconfiguration.scheduling import follow_forward_auction, keep_dates
from auctions.reconfiguration.todos import reconfiguration_todos
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.sweeps import sweep

add_to_menu(MenuItem("Auction", "Reconfigurations", "reconfiguration:list", position=20))
todo_source(reconfiguration_todos)
AFTER_APPROVAL.append(follow_forward_auction)
# After the credit tests, since a project counts only while its company is in good standing.
sweep(keep_dates, position=90)
sweep(note_outdated_clearings, position=91)
