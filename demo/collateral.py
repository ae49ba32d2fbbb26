"""What the demo's loads have posted against their next invoices."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from demo.companies import LOADS
from demo.market import MONTHS_OF_HISTORY
from portal.accounts.models import User
from portal.dates import Month
from portal.workflow.services import edit_record, make_move
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account
from qualification.assurance.services import change_profile, open_accounts, pay_interest, record_wire, start_instrument
from qualification.assurance.workflow import INSTRUMENTS

# In millions of dollars: a little more than each one's monthly invoice, or a good deal more. The last falls short.
_MILLIONS = dict(zip(LOADS, (9, 14, 9, 13, 12, 18, 14, 1), strict=True))


def post_for_loads(people: Mapping[str, User], now: datetime) -> None:
    credit, start = people["credit"], Month.of(now).plus(-MONTHS_OF_HISTORY).start
    open_accounts()
    for company, millions in _MILLIONS.items():
        account = Account.objects.get(pk=company)
        record_wire(
            actor=credit, account=account, amount=Decimal(millions * 10**6), wire_reference="Opening", now=start
        )
        change_profile(actor=credit, account=account, answers={"pays_well_since": start.date()}, now=start)


def finish(people: Mapping[str, User], now: datetime) -> None:
    """Leaves last month's interest, and one request, for the visitor."""
    month = Month.of(now).plus(-2)
    pay_interest(actor=people["credit"], month=month, percent=Decimal("3.9"), now=month.end + timedelta(days=2))
    draft = start_instrument(actor=people["load"], kind="return", now=now)
    edit_record(INSTRUMENTS, draft, {"amount": Decimal(250_000)}, actor=people["load"], now=now)
    make_move(INSTRUMENTS, draft, "submit", actor=people["load"], now=now)
    run_credit_tests(Account.objects.values_list("pk", flat=True), now)
