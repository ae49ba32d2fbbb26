from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from settlement.billing.explanations import LINE_PANELS
from settlement.measurement import panels
from settlement.measurement.selectors import READERS, awaiting_review
from settlement.measurement.todos import reports_due
from settlement.measurement.workflow import MEASUREMENTS
from settlement.runs.readiness import CYCLE_WARNINGS

add_to_menu(MenuItem("Settle", "Measurement", "measurements:list", READERS, position=55))
register_workflow(MEASUREMENTS)
MEASUREMENTS.panels.append(panels.value_panel)
LINE_PANELS.append(panels.line_panels)
CYCLE_WARNINGS.append(awaiting_review)
todo_source(reports_due)
