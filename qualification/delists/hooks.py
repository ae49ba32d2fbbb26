from functools import partial

from portal.accounts.roles import QUALIFICATION_READERS
from portal.market.models import Window
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from qualification.delists import panels
from qualification.delists.workflow import BIDS
from qualification.entries.panels import add_entry_panel
from qualification.entries.todos import chances

_CHANCES = {
    Window.Kind.RETIREMENT: "Make any permanent or retirement de-list bid",
    Window.Kind.EXISTING_QUALIFICATION: "Make any static de-list bid or export bid",
}

add_to_menu(MenuItem("Qualify", "De-list bids", "delists:list", QUALIFICATION_READERS, position=30))
register_workflow(BIDS)
BIDS.panels.append(panels.review_panel)
add_entry_panel(panels.bids_panel, position=40)
todo_source(partial(chances, actions=_CHANCES, is_new=False))
