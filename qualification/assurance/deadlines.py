"""What financial assurance asks of people, and what follows when its dates pass."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial

from django.db.models import Max, Q
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_date
from portal.market.models import Window
from portal.web.registry import Many, Todo
from portal.web.templatetags import figures
from portal.workflow.questions import given
from portal.workflow.services import tell
from portal.workflow.submissions import COMPANY
from portal.workflow.sweeps import apply_once, logged
from qualification.assurance.blocks import blocks_paid_by
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account, Instrument, InterestRun, Movement
from qualification.assurance.position import Position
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


def collateral_due(user: User, now: datetime) -> Iterator[Todo | Many]:
    if user.has_role(Role.MAINTAINER):
        for account in Account.objects.filter(pk=user.organisation_id).exclude(short_from=None):
            action = f"Post {figures.money(account.short_by)} more collateral"
            yield Todo("Financial assurance", account.get_absolute_url(), action, account.cure_by or account.short_from)
    if user.has_role(Role.CREDIT):
        short = Account.objects.exclude(cure_by=None).select_related("company").order_by("cure_by", "pk")
        todos = (Todo(str(each), each.get_absolute_url(), each.get_state_display(), each.cure_by) for each in short)
        yield Many(todos, Todo("More companies are short", reverse("assurance:list"), "Find them in the list"))
        for instrument in Instrument.objects.filter(
            state=Instrument.State.ACCEPTED, expires_on__lt=eastern_date(now + WARNINGS[0])
        ):
            if instrument.balance() and Position(instrument.company_id, now).spare(instrument.ends_at()) < 0:
                action = f"Draw it, unless {instrument.company} replaces it"
                yield Todo(str(instrument), instrument.get_absolute_url(), action, instrument.ends_at())
        month = Month.of(now).plus(-1)
        has_cash = Movement.objects.filter(holding=None, at__lt=month.end).exists()
        if has_cash and not InterestRun.objects.filter(month=month).exists():
            yield Todo("Interest on cash collateral", reverse("assurance:interest"), f"Pay it for {month.name}")
