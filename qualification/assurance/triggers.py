from datetime import datetime
from typing import Any

from django.db.models import Q

from portal.accounts.models import User
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account
from qualification.delists.models import Bid
from qualification.monitoring.models import Report
from qualification.offers.models import Composite
from qualification.proposals.models import Proposal


def companies_around(record: Any) -> list[str]:
    """Its company and that company's partners in composite offers, in the order that their accounts are locked."""
    own = Q(company=record.company_id) | Q(partner=record.company_id)
    offers = Composite.objects.filter(own, period=record.period_id).exclude(winter_entry=None)
    return sorted({record.company_id, *(party for pair in offers.values_list("company", "partner") for party in pair)})


def retest(record: Any, actor: User | None, now: datetime) -> None:
    """After a move that may change a requirement: its company's, or that of a partner in a composite offer."""
    if isinstance(record, Proposal) and not record.entry_id:
        return
    if actor is None and isinstance(record, Proposal | Composite | Bid):
        # The sweep or an auction's approval may be about to move more of them. Each tests the accounts once it has.
        Account.objects.filter(pk__in=[record.company_id, getattr(record, "partner_id", None)]).update(next_test_at=now)
        return
    if not isinstance(record, Report) or record.state == Report.State.ACCEPTED:
        run_credit_tests(companies_around(record), now)
