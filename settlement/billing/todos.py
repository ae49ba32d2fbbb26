from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import eastern_date, eastern_time
from portal.market.calendar import CLOSE_OF_BUSINESS
from portal.web.registry import Many, Todo
from portal.web.templatetags.figures import money
from settlement.billing.models import Statement


def invoices_to_pay(user: User, now: datetime) -> Iterator[Todo]:
    if user.has_role(*PARTICIPANT_ROLES):
        for invoice in Statement.objects.visible_to(user).invoices().unpaid().prefetch_related("payments"):
            title, due = f"{invoice}, for {invoice.month.name}", eastern_time(invoice.due_on, CLOSE_OF_BUSINESS)
            yield Todo(title, invoice.get_absolute_url(), f"Pay {money(invoice.balance)}", due)


def statement_to_check(user: User, now: datetime) -> Iterator[Todo]:
    latest = Statement.objects.visible_to(user).first() if user.has_role(*PARTICIPANT_ROLES) else None
    if latest and now <= latest.disputable_until:
        title = f"{latest}, for {latest.month.name}, of {money(latest.printed_total)}"
        action = "Check it, and dispute any line that is wrong"
        yield Todo(title, latest.get_absolute_url(), action, latest.disputable_until, is_optional=True)


def invoices_to_collect(user: User, now: datetime) -> Iterator[Todo | Many]:
    if user.has_role(Role.CREDIT):
        overdue = Statement.objects.invoices().unpaid().filter(due_on__lt=eastern_date(now)).order_by("due_on", "pk")
        todos = (
            Todo(
                f"{invoice}, of {invoice.participant_name}",
                invoice.get_absolute_url(),
                f"Collect {money(invoice.balance)}",
                eastern_time(invoice.due_on, CLOSE_OF_BUSINESS),
            )
            for invoice in overdue.prefetch_related("payments").iterator(50)
        )
        yield Many(todos, Todo("More overdue invoices", reverse("billing:ageing"), "Find them in Payments"))
