from portal.web.registry import MenuItem, add_to_menu
from portal.workflow.definition import register_workflow
from qualification.entries.panels import add_entry_panel
from settlement.availability import panels
from settlement.availability.selectors import READERS
from settlement.availability.services import hand_over
from settlement.availability.workflow import FINDINGS
from settlement.billing.explanations import LINE_PANELS
from settlement.inputs.leads import AFTER_LEAD_CHANGE

add_to_menu(MenuItem("Settle", "Shortage Events", "shortages:month", READERS, position=50))
register_workflow(FINDINGS)
FINDINGS.panels.append(panels.finding_panel)
LINE_PANELS.append(panels.line_panels)
add_entry_panel(panels.entry_panel, position=5)
AFTER_LEAD_CHANGE.append(hand_over)
