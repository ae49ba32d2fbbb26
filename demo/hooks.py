from auctions.forward.approval import AFTER_APPROVAL
from auctions.forward.panels import AUCTION_PANELS
from auctions.forward.rounds import AFTER_OPENING
from demo import bidders
from demo.loads import carry_loads_forward
from demo.views import skipping_panel
from portal.workflow.sweeps import sweep

AFTER_OPENING.append(bidders.make_offers)
AFTER_APPROVAL.append(carry_loads_forward)
AUCTION_PANELS.append(skipping_panel)
sweep(bidders.place_automatic_orders, position=91)
