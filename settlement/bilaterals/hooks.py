from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu
from portal.workflow.definition import register_workflow
from portal.workflow.sweeps import sweep
from settlement.bilaterals import panels
from settlement.bilaterals.models import BILATERAL_READERS
from settlement.bilaterals.scores import keep_scores_ready
from settlement.bilaterals.services import review_held
from settlement.bilaterals.workflow import BILATERALS

add_to_menu(
    MenuItem("Trade", "Bilaterals", "bilaterals:list", (*PARTICIPANT_ROLES, *BILATERAL_READERS), position=10),
    MenuItem("Trade", "Bilateral queue", "bilaterals:queue", BILATERAL_READERS, position=20),
)
register_workflow(BILATERALS)
BILATERALS.panels.extend(
    [panels.position_panel, panels.review_panel, panels.resettlement_panel, panels.termination_panel]
)
sweep(review_held, position=45)  # before any lapse
sweep(keep_scores_ready, position=101)  # it is slow, and no deadline waits on it
