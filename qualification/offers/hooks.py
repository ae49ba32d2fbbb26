from functools import partial

from portal.accounts.roles import QUALIFICATION_READERS
from portal.market.models import Window
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from qualification.delists.workflow import BIDS
from qualification.entries.panels import add_entry_panel
from qualification.entries.todos import chances
from qualification.offers import panels
from qualification.offers.checks import bid_beside_self_supply
from qualification.offers.services import LAST_CHANGES, notify_final_capacity
from qualification.offers.workflow import COMPOSITES, SELF_SUPPLY
from qualification.schedules.deadlines import once_after

_CHANCES = {Window.Kind.COMPOSITE: "Make any composite offer", Window.Kind.FCM_DEPOSIT: "Designate any self-supply"}

add_to_menu(
    MenuItem("Qualify", "Composite offers", "composites:list", QUALIFICATION_READERS, position=40),
    MenuItem("Qualify", "Self-supply", "self_supply:list", QUALIFICATION_READERS, position=45),
)
register_workflow(COMPOSITES)
register_workflow(SELF_SUPPLY)
BIDS.added_checks.append((["submit", "amend"], bid_beside_self_supply))
COMPOSITES.panels.append(panels.share_panel)
add_entry_panel(panels.offers_panel, position=50)
add_entry_panel(panels.final_panel, position=60)
todo_source(partial(chances, actions=_CHANCES))
once_after(*LAST_CHANGES, then=notify_final_capacity, position=70)
