from operator import attrgetter

from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from settlement.billing.explanations import LINE_PANELS
from settlement.disputes.workflow import DISPUTES
from settlement.files import response_tables as r
from settlement.inputs.layouts import export_as
from settlement.inputs.services import AFTER_LOAD
from settlement.load_response import panels
from settlement.load_response.enrolling import ENROLMENTS
from settlement.load_response.loads import after_load
from settlement.load_response.models.programme import READERS
from settlement.load_response.pilot import PILOT_OFFERS
from settlement.load_response.selectors import gaps_behind_baselines, waiver_checks
from settlement.load_response.todos import meter_data_due
from settlement.load_response.views.assets import ASSET_READERS
from settlement.runs.readiness import CYCLE_WARNINGS

add_to_menu(
    MenuItem("Respond", "Assets", "response:assets", ASSET_READERS, position=10),
    MenuItem("Respond", "Events", "response:events", READERS, position=20),
    MenuItem("Respond", "Day-ahead offers", "response:offers", ASSET_READERS, position=30),
    MenuItem("Respond", "Reserve pilot", "pilot:list", ASSET_READERS, position=40),
)
register_workflow(ENROLMENTS)
register_workflow(PILOT_OFFERS)
ENROLMENTS.panels.append(panels.enrolment_panel)
LINE_PANELS.append(panels.line_panels)
DISPUTES.added_checks.append((["submit"], waiver_checks))
AFTER_LOAD.append(after_load)
todo_source(meter_data_due)
CYCLE_WARNINGS.append(gaps_behind_baselines)

_ASSET_NAME = {"Name": attrgetter("asset.name")}
export_as(r.ASSETS, {"Provider": attrgetter("participant.name")})
export_as(r.OFFERS, _ASSET_NAME | {"Day-ahead price": attrgetter("day_ahead"), "Outcome": attrgetter("outcome")})
export_as(r.CURTAILMENTS, _ASSET_NAME)
export_as(r.EVENTS)
export_as(r.TERMS)
