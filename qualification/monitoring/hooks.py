from portal.accounts.roles import QUALIFICATION_READERS
from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.definition import register_workflow
from portal.workflow.sweeps import sweep
from qualification.monitoring import awards, deadlines, panels, todos
from qualification.monitoring.reports import REPORTS, cancel_unneeded, open_reports
from qualification.monitoring.workflow import COMMITMENTS
from qualification.proposals.workflow import PROPOSALS
from qualification.proposals.workflow.staff import RESULTS

add_to_menu(
    MenuItem("Assure", "Awards", "commitments:list", QUALIFICATION_READERS, position=60),
    MenuItem("Assure", "Progress reports", "reports:list", QUALIFICATION_READERS, position=70),
)
register_workflow(COMMITMENTS)
register_workflow(REPORTS)
COMMITMENTS.panels[:0] = [panels.cover_panel, panels.schedule_panel, panels.reports_panel]
COMMITMENTS.afterwards.append(cancel_unneeded)
REPORTS.panels.append(panels.changes_panel)
PROPOSALS.panels.insert(0, panels.award_panel)
PROPOSALS.added_checks.append((RESULTS, awards.result_checks))
PROPOSALS.added_effects.append((RESULTS, awards.follow_result))
todo_source(todos.cover_due)
sweep(open_reports, position=45)
sweep(deadlines.book_loaded_periods, position=75)
sweep(deadlines.flag_uncovered, position=76)
