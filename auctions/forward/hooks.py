from auctions.forward.search import find_offers
from auctions.forward.services import frozen_checks, wait_for_results
from auctions.forward.todos import auction_todos
from portal.web.registry import MenuItem, add_to_menu, search_source, todo_source
from qualification.delists.workflow import BIDS
from qualification.offers.workflow import COMPOSITES
from qualification.proposals.workflow import PROPOSALS
from qualification.proposals.workflow.staff import ACCEPTANCES, TYPED_RESULTS

add_to_menu(MenuItem("Auction", "Forward auctions", "forward:list", position=10))
search_source(find_offers)
todo_source(auction_todos)
PROPOSALS.added_checks.append(((*TYPED_RESULTS, *ACCEPTANCES, "deem_withdrawn", "refuse_renewable"), frozen_checks))
BIDS.added_checks.append((("reject", "request_information", "revise"), frozen_checks))
PROPOSALS.added_effects.append((("exclude", "withdraw_unpaid"), wait_for_results))
COMPOSITES.added_effects.append((("exclude",), wait_for_results))
