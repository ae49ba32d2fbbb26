from collections.abc import Iterator
from datetime import datetime

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import eastern_date, show_day
from portal.web.registry import MenuItem, Todo, add_to_menu, todo_source
from portal.web.templatetags.figures import money
from qualification.assurance.position import requirement_source
from settlement.billing.models import Statement
from settlement.billing.requirements import next_invoice_steps
from settlement.runs.models import STATEMENT_READERS

add_to_menu(MenuItem("Settle", "Statements", "billing:statements", (*PARTICIPANT_ROLES, *STATEMENT_READERS), 10))


@todo_source
def invoices_coming_due(user: User, now: datetime) -> Iterator[Todo]:
    if not user.has_role(*PARTICIPANT_ROLES):
        return
    for invoice in Statement.objects.visible_to(user).filter(
        kind=Statement.Kind.INVOICE, due_on__gte=eastern_date(now)
    ):
        detail = f"Pay {money(invoice.printed_total)} by {show_day(invoice.due_on)}"
        yield Todo(f"{invoice}, for {invoice.month.name}", invoice.get_absolute_url(), detail)


requirement_source(next_invoice_steps)
