"""Times what the scheduler asks for again and again. It runs inside the portal."""

from django.conf import settings
from django.utils import timezone

from benchmarks.month import timed
from portal.accounts.models import User
from portal.workflow.reminders import send_reminders
from portal.workflow.sweeps import run_sweeps
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account


def measure_credit_tests() -> None:
    """Those that issuing a month leaves to the sweep."""
    now = timezone.now()
    due = list(Account.objects.filter(next_test_at__lte=now).values_list("pk", flat=True))
    with timed(f"  and after it, the credit tests of {len(due):,} companies"):
        for company in due:
            run_credit_tests([company], now)


def measure() -> None:
    now = timezone.now()
    run_sweeps(now)  # catches up with the copied history
    with timed("The deadline sweep at 10×", settings.TASK_INTERVALS["sweep"]):
        run_sweeps(now)
    accounts = Account.objects.update(next_test_at=now)
    with timed(f"  and a day's first, with the credit tests of {accounts:,} companies"):
        run_sweeps(now)
    people = User.objects.filter(is_active=True).count()
    for what in (f"Reminders for {people:,} people, with none sent yet", "  and again, with all sent"):
        with timed(what, settings.TASK_INTERVALS["remind"]):
            send_reminders(now)
