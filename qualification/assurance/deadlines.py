"""What follows when the dates of financial assurance pass."""

from datetime import datetime
from functools import partial

from django.db.models import Max, Q

from portal.market.models import Window
from portal.web.templatetags import figures
from portal.workflow.questions import given
from portal.workflow.submissions import COMPANY
from portal.workflow.sweeps import apply_once, logged
from portal.workflow.telling import tell
from qualification.assurance.blocks import blocks_paid_by
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account, Instrument
from qualification.assurance.services import open_accounts
from qualification.assurance.workflow import WARNINGS
from qualification.monitoring.models import Commitment
from qualification.monitoring.workflow import flag


def run_due_credit_tests(now: datetime) -> None:
    """Each account daily, and as soon as one of its dates passes."""
    open_accounts()
    is_due = Q(next_test_at=None) | Q(next_test_at__lte=now)
    if dates_set_at := Window.objects.aggregate(latest=Max("set_at"))["latest"]:
        is_due |= Q(tested_at__lt=dates_set_at)
    for company in Account.objects.filter(is_due).values_list("pk", flat=True):
        with logged(f"the credit test of {company}"):
            run_credit_tests([company], now)


def flag_defaulters(now: datetime) -> None:
    for account in Account.objects.filter(state=Account.State.SUSPENDED):
        awards = {award for block in blocks_paid_by(account.pk) for award in block.commitments.values()}
        for award in (
            award for award in awards if award.state in Commitment.REPORTING and award.first_instalment_at < now
        ):
            reason = "A shortfall in the financial assurance that secures it was not cured (III.13.1.9.2.1)."
            apply_once(f"default {award.pk} {account.cure_by:%Y-%m-%d}", now, partial(flag, award, reason, now))


def warn_of_expiry(now: datetime) -> None:
    for instrument in Instrument.objects.filter(state=Instrument.State.ACCEPTED).exclude(expires_on=None):
        left = given(instrument.ends_at()) - now
        if (warning := next((warning for warning in WARNINGS if left <= warning), None)) and instrument.balance():
            subject = f"{instrument} expires after {figures.day(given(instrument.expires_on))}"
            warn = partial(tell, [COMPANY], instrument, None, subject=subject, body="It then stops counting.", now=now)
            apply_once(f"expiry {instrument.pk} {warning.days}", now, warn)
