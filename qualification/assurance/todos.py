from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_date
from portal.prepared import prepared
from portal.web.registry import Many, Todo, first_and_the_rest
from portal.web.templatetags import figures
from qualification.assurance.models import Account, Instrument, InterestRun, Movement
from qualification.assurance.workflow import WARNINGS


def _chase(account: Account) -> str:
    action = f"Chase {figures.money(account.required - account.posted)} of collateral"
    return f"It is suspended. {action}" if account.state == Account.State.SUSPENDED else action


@prepared
def _if_short(company: str) -> QuerySet[Account]:
    return Account.objects.filter(pk=company).exclude(short_from=None)


def collateral_due(user: User, now: datetime) -> Iterator[Todo | Many]:
    if user.has_role(Role.MAINTAINER):
        for account in _if_short(user.organisation_id):
            action = f"Post {figures.money(account.short_by)} more collateral"
            yield Todo("Financial assurance", account.get_absolute_url(), action, account.cure_by or account.short_from)
    if user.has_role(Role.CREDIT):
        short = Account.objects.exclude(cure_by=None).select_related("company").order_by("cure_by", "pk")
        todos = (
            Todo(str(each), each.get_absolute_url(), _chase(each), each.cure_by) for each in first_and_the_rest(short)
        )
        yield Many(todos, Todo("More companies are short", reverse("assurance:list"), "Find them in the list"))
        expiring = Instrument.objects.filter(
            state=Instrument.State.ACCEPTED, expires_on__lt=eastern_date(now + WARNINGS[0])
        )
        for instrument in expiring.select_related("company__account"):
            if instrument.pk in instrument.company.account.needed_at_expiry:
                action = f"Draw it, unless {instrument.company} replaces it"
                yield Todo(str(instrument), instrument.get_absolute_url(), action, instrument.ends_at())
        month = Month.of(now).plus(-1)
        has_cash = Movement.objects.filter(holding=None, at__lt=month.end).exists()
        if has_cash and not InterestRun.objects.filter(month=month).exists():
            yield Todo("Interest on cash collateral", reverse("assurance:interest"), f"Pay it for {month.name}")
