from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.selectors import waiting_for
from qualification.proposals.models import PROPOSAL_READERS
from qualification.proposals.workflow import PROPOSALS

add_to_menu(MenuItem("Qualify", "Proposals", "proposals:list", (*PARTICIPANT_ROLES, *PROPOSAL_READERS)))
todo_source(lambda user, now: waiting_for(PROPOSALS, user))
