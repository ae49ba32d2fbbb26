from portal.web.registry import MenuItem, add_to_menu, todo_source
from portal.workflow.sweeps import sweep
from settlement.runs.models import RUN_READERS
from settlement.runs.schedule import start_due_runs
from settlement.runs.todos import months_to_settle

add_to_menu(MenuItem("Settle", "Settlement runs", "runs:list", RUN_READERS, position=20))
todo_source(months_to_settle)
sweep(start_due_runs, position=95)  # after whatever could still change the month
