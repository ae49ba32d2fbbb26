from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import eastern_date, eastern_time, show_day
from portal.market.calendar import CLOSE_OF_BUSINESS
from portal.operations.verifying import FAULT_SOURCES
from portal.web.registry import Many, MenuItem, Todo, add_to_menu, todo_source
from portal.web.templatetags.figures import money
from portal.workflow.sweeps import sweep
from qualification.assurance.position import requirement_source
from settlement.billing.models import Statement
from settlement.billing.payments import declare_defaults, overdue_steps
from settlement.billing.requirements import next_invoice_steps
from settlement.billing.verifying import statement_faults
from settlement.runs.models import STATEMENT_READERS

_READERS = (*PARTICIPANT_ROLES, *STATEMENT_READERS)
add_to_menu(
    MenuItem("Settle", "Statements", "billing:statements", _READERS, position=10),
    MenuItem("Settle", "Payments", "billing:ageing", _READERS, position=12),
    MenuItem("Settle", "Adjustments", "billing:adjustments", _READERS, position=14),
)


@todo_source
def invoices_to_pay(user: User, now: datetime) -> Iterator[Todo]:
    if user.has_role(*PARTICIPANT_ROLES):
        for invoice in Statement.objects.visible_to(user).invoices().unpaid().prefetch_related("payments"):
            title, due = f"{invoice}, for {invoice.month.name}", eastern_time(invoice.due_on, CLOSE_OF_BUSINESS)
            yield Todo(title, invoice.get_absolute_url(), f"Pay {money(invoice.balance)}", due)


@todo_source
def invoices_to_collect(user: User, now: datetime) -> Iterator[Todo | Many]:
    if user.has_role(Role.CREDIT):
        overdue = Statement.objects.invoices().unpaid().filter(due_on__lt=eastern_date(now)).order_by("due_on", "pk")
        todos = (
            Todo(
                f"{invoice}, of {invoice.participant_name}",
                invoice.get_absolute_url(),
                f"Collect {money(invoice.balance)}, overdue since {show_day(invoice.due_on)}",
            )
            for invoice in overdue.prefetch_related("payments").iterator(50)
        )
        yield Many(todos, Todo("More overdue invoices", reverse("billing:ageing"), "Find them in Payments"))


FAULT_SOURCES.append(statement_faults)
requirement_source(next_invoice_steps)
requirement_source(overdue_steps)
sweep(declare_defaults, position=84)  # before the day's credit tests
