from portal.web.registry import MenuItem, add_to_menu, beside_queue, todo_source
from qualification.proposals.workflow import PROPOSALS
from qualification.proposals.workflow.staff import ACCEPTANCES
from qualification.sponsors.checks import membership_checks
from qualification.sponsors.models import REGISTRATION_READERS
from qualification.sponsors.todos import membership_due, registrations_due

add_to_menu(MenuItem("Manage", "Registrations", "sponsors:list", REGISTRATION_READERS))
PROPOSALS.added_checks.append((ACCEPTANCES, membership_checks))
todo_source(registrations_due)
todo_source(membership_due)
beside_queue(registrations_due)
