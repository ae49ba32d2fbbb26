from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu
from portal.workflow.definition import register_workflow
from settlement.bilaterals.models import BILATERAL_READERS
from settlement.bilaterals.workflow import BILATERALS

add_to_menu(MenuItem("Trade", "Bilaterals", "bilaterals:list", (*PARTICIPANT_ROLES, *BILATERAL_READERS)))
register_workflow(BILATERALS)
