from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.selectors import waiting_for
from portal.workflow.sweeps import sweep
from settlement.bilaterals.models import BILATERAL_READERS
from settlement.bilaterals.services import lapse_unconfirmed
from settlement.bilaterals.workflow import BILATERALS

add_to_menu(MenuItem("Trade", "Bilaterals", "bilaterals:list", (*PARTICIPANT_ROLES, *BILATERAL_READERS)))
todo_source(lambda user, now: waiting_for(BILATERALS, user))
sweep(lapse_unconfirmed)
