from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu
from portal.workflow.definition import register_workflow
from settlement.billing.services import AFTER_RESETTLEMENT
from settlement.disputes import panels
from settlement.disputes.services import take_back_advances
from settlement.disputes.workflow import DISPUTES, METER_ERRORS
from settlement.runs.models import STATEMENT_READERS

add_to_menu(MenuItem("Settle", "Disputes", "disputes:list", (*PARTICIPANT_ROLES, *STATEMENT_READERS), position=16))
register_workflow(DISPUTES)
register_workflow(METER_ERRORS)
DISPUTES.panels.append(panels.billing_panel)
METER_ERRORS.panels.append(panels.corrected_data_panel)
AFTER_RESETTLEMENT.append(take_back_advances)
