from auctions.forward.services import frozen_checks
from auctions.forward.status import auction_todos
from portal.web.registry import MenuItem, add_to_menu, todo_source
from qualification.proposals.workflow import PROPOSALS
from qualification.proposals.workflow.staff import ACCEPTANCES, TYPED_RESULTS

add_to_menu(MenuItem("Auction", "Forward auctions", "forward:list", position=10))
todo_source(auction_todos)
PROPOSALS.added_checks.append(((*TYPED_RESULTS, *ACCEPTANCES, "deem_withdrawn"), frozen_checks))
