"""The credit test: required ÷ posted."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import eastern_date, eastern_time, show_time
from portal.market.calendar import BusinessCalendar
from portal.web.templatetags.figures import money
from portal.workflow.audit import audit
from portal.workflow.definition import Check
from portal.workflow.notices import notify
from qualification.assurance.models import Account
from qualification.assurance.models.instrument import POLICY
from qualification.assurance.position import Position

State = Account.State


def suspended_at(now: datetime) -> QuerySet[Account]:
    """A missed cure counts at once, whether or not the sweep has run."""
    return Account.objects.filter(Q(cure_by__lt=now) | Q(suspended_from__lt=now, suspended_until__gt=now))


def standing_check(company: Organisation, *, is_suspended: bool) -> Check:
    suspension = f"{company} is suspended until it posts enough collateral"
    return Check.of(not is_suspended, f"{company} is in good standing", suspension, POLICY)


def good_standing(company: Organisation, now: datetime) -> Check:
    """The one question that other apps ask."""
    return standing_check(company, is_suspended=suspended_at(now).filter(company=company).exists())


def tell_company(account: Account, subject: str, now: datetime, body: str = "", *, and_staff: bool = False) -> None:
    people = list(User.objects.with_role(Role.MAINTAINER).filter(organisation=account.pk))
    notify(people, subject=subject, body=body, url=account.get_absolute_url(), now=now)
    if and_staff:
        staff = User.objects.with_role(Role.CREDIT)
        notify(staff, subject=f"{account.company}: {subject}", body=body, url=account.get_absolute_url(), now=now)


@transaction.atomic
def run_credit_tests(companies: Iterable[str], now: datetime) -> None:
    for company in sorted(set(companies)):
        account = Account.objects.lock(company)
        # Of two tests at once, the one with the earlier clock may get the lock second.
        _test(account, Position(company, max(now, account.tested_at or now)))


def leave_tests_to_the_sweep(companies: Iterable[str], now: datetime) -> None:
    """For a change that reaches many accounts while it holds other locks."""
    # One statement, which takes the accounts' locks in their usual order.
    due = (Account(company_id=company, next_test_at=now) for company in sorted(set(companies)))
    Account.objects.bulk_create(due, update_conflicts=True, update_fields=["next_test_at"], unique_fields=["company"])


def _test(account: Account, position: Position) -> None:
    now, required, posted = position.now, position.required(), position.posted()
    account.required, account.posted, account.tested_at = required, posted, now
    account.usage = (
        min(int(required * 10_000 / posted), Account.UNBOUNDED) if posted else Account.UNBOUNDED * bool(required)
    )
    shortfall, was_short_from = position.first_shortfall(), account.short_from if account.cure_by else None
    account.short_from, account.short_by = shortfall or (None, 0)
    account.needed_at_expiry = position.needed_at_expiry()
    if required > posted:
        account.short_from = was_short_from or now
        _fall_short(account, now)
    else:
        _pass(account, position)
    tomorrow = eastern_time(eastern_date(now) + timedelta(days=1))
    cure_by = account.cure_by if account.state == State.SHORT else None
    account.next_test_at = min(filter(None, [tomorrow, cure_by, *position.changes_ahead()[:1]]))
    account.save()


def _announce(account: Account, subject: str, now: datetime, more: str = "") -> None:
    body = f"{money(account.required)} is required, and {money(account.posted)} is posted. {more}".strip()
    audit(None, subject, record=account, reason=body, now=now)
    tell_company(account, subject, now, body, and_staff=True)


def _fall_short(account: Account, now: datetime) -> None:
    account.noticed_percent = 100
    if account.cure_by is None:
        # The time runs from the notice, so nobody defaults unwarned because the portal was down.
        day = BusinessCalendar().add(eastern_date(now), settings.CURE_DAYS)
        account.state, account.cure_by = (
            State.SHORT,
            eastern_time(day, settings.CURE_TIME.hour, settings.CURE_TIME.minute),
        )
        subject = f"Collateral is short by {money(account.short_by)}: cure it by {show_time(account.cure_by)}"
        _announce(account, subject, now, "After that the company is in default, and suspended.")
    elif now > account.cure_by and account.state != State.SUSPENDED:
        account.state = State.SUSPENDED
        _announce(account, "In default, and suspended", now, "It cannot trade until the shortfall is cured.")


def _pass(account: Account, position: Position) -> None:
    now = position.now
    if account.cure_by:
        if account.state == State.SHORT and now > account.cure_by and position.spare_as_sent(account.cure_by) < 0:
            _announce(account, f"In default from {show_time(account.cure_by)}", now)
        if now > account.cure_by:
            account.suspended_from, account.suspended_until = account.cure_by, now
        account.state, account.cure_by = State.GOOD, None
        _announce(account, "The shortfall is cured", now)
    reached = [
        p for p in settings.CREDIT_NOTICE_PERCENTS if account.required and account.required * 100 >= account.posted * p
    ]
    percent = max(reached, default=0)
    if percent > account.noticed_percent:
        _announce(account, f"{percent}% of the collateral is in use", now)
    account.noticed_percent = percent
