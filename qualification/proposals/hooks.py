from portal.accounts.roles import QUALIFICATION_READERS
from portal.market.models import Window
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from qualification.entries.panels import add_entry_panel
from qualification.existing.workflow import REQUESTS
from qualification.proposals import panels
from qualification.proposals.checks.moves import increase_election
from qualification.proposals.renewables import prorate_renewables
from qualification.proposals.todos import open_windows
from qualification.proposals.workflow import PROPOSALS
from qualification.schedules.deadlines import once_after

add_to_menu(MenuItem("Qualify", "Proposals", "proposals:list", QUALIFICATION_READERS, position=10))
register_workflow(PROPOSALS)
PROPOSALS.panels[:0] = [panels.determination_panel, panels.findings_panel, panels.renewable_panel, panels.project_panel]
REQUESTS.added_checks.append((["submit", "resubmit", "accept"], increase_election))
add_entry_panel(panels.proposal_panel, position=21)
todo_source(open_windows)
once_after(Window.Kind.RENEWABLE, then=prorate_renewables, position=60)
