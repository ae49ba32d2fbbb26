from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.accounts.selectors import prepared_for_reader
from portal.dates import eastern_date, eastern_time
from portal.market.calendar import CLOSE_OF_BUSINESS
from portal.web.registry import Many, Todo, first_and_the_rest
from portal.web.templatetags.figures import money
from settlement.billing.models import Statement


@prepared_for_reader
def _unpaid_invoices(user: User) -> QuerySet[Statement]:
    return Statement.objects.visible_to(user).invoices().unpaid().prefetch_related("payments")


@prepared_for_reader
def _latest_statement(user: User) -> QuerySet[Statement]:
    return Statement.objects.visible_to(user)[:1]


def invoices_to_pay(user: User, now: datetime) -> Iterator[Todo]:
    if user.has_role(*PARTICIPANT_ROLES):
        for invoice in _unpaid_invoices(user):
            title, due = f"{invoice}, for {invoice.month.name}", eastern_time(invoice.due_on, CLOSE_OF_BUSINESS)
            yield Todo(title, invoice.get_absolute_url(), f"Pay {money(invoice.balance)}", due)


def statement_to_check(user: User, now: datetime) -> Iterator[Todo]:
    latest = next(iter(_latest_statement(user)), None) if user.has_role(*PARTICIPANT_ROLES) else None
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
            for invoice in first_and_the_rest(overdue.prefetch_related("payments"))
        )
        yield Many(todos, Todo("More overdue invoices", reverse("billing:ageing"), "Find them in Payments"))
