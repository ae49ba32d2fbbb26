from portal.web.registry import MenuItem, add_to_menu
from portal.workflow.sweeps import sweep
from qualification.postings.search import SEARCHERS
from qualification.postings.services import publish_due

add_to_menu(
    MenuItem("Market", "Projects and resources", "postings:search", SEARCHERS, position=0),
    MenuItem("Market", "Public postings", "postings:list", position=60),
)
sweep(publish_due, position=80)
