"""Interest and the late charge. Each statement bills what is owed to date, less what has been billed before.

So a payment that is recorded late, with an earlier date, earns a credit by itself.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from django.conf import settings
from django.db.models import F, Q, Sum

from portal.dates import Month, eastern_date, months_before, show_day
from portal.numbers import NO_MONEY, Fraction, to_decimal
from portal.web.templatetags.figures import money
from qualification.deposits.amounts import growth
from qualification.deposits.models import InterestRate
from settlement.billing.models import Adjustment, Statement

Kind = Adjustment.Kind
MONTHS_OF_RECORD = 12


def arrears_adjustments(month: Month, now: datetime) -> Iterator[Adjustment]:
    today, rate_in = eastern_date(now), _rates()
    charges = Adjustment.objects.filter(kind__in=[Kind.INTEREST, Kind.LATE_CHARGE]).order_by()
    billed = {
        (kind, url): -sum_ for kind, url, sum_ in charges.values_list("kind", "source_url").annotate(Sum("amount"))
    }
    reliefs = Adjustment.objects.exclude(relieves=None).order_by().values_list("relieves__kind", "relieves__source_url")
    relieved = {(kind, url): amount for kind, url, amount in reliefs.annotate(Sum("amount"))}
    on_time = Sum("payments__amount", filter=Q(payments__day__lte=F("due_on")), default=NO_MONEY)
    late = (
        Statement.objects.invoices()
        .filter(due_on__lt=today)
        .alias(on_time=on_time)
        .filter(on_time__lt=F("printed_total"))
    )
    # One that was charged for stays in, as a payment recorded since may show that it was on time after all.
    charged = charges.values("participant")
    concerned = Q(pk__in=late.values("pk")) | Q(participant__in=charged)
    past_due = (
        Statement.objects.invoices().filter(concerned, due_on__lt=today).order_by("participant_id", "due_on", "id")
    )
    for _, group in groupby(past_due.prefetch_related("payments"), lambda invoice: invoice.participant_id):
        invoices = list(group)
        for place, invoice in enumerate(invoices):
            owed = {
                Kind.INTEREST: _interest(invoice, today, rate_in),
                Kind.LATE_CHARGE: _late_charge(invoice, invoices[:place]),
            }
            for kind, (amount, worked) in owed.items():
                key = (kind, invoice.get_absolute_url())
                before = billed.get(key, NO_MONEY)
                # What a dispute has given back is not given back again.
                if change := before - max(amount, min(relieved.get(key, NO_MONEY), before)):
                    yield Adjustment(
                        participant_id=invoice.participant_id,
                        kind=kind,
                        month=invoice.month,
                        amount=change,
                        description=f"{kind.label}, {invoice}",
                        worked=f"{worked} That is {money(amount)}, of which {money(before)} was billed before.",
                        not_before=month,
                        created_at=now,
                        source_url=invoice.get_absolute_url(),
                    )


def _rates() -> Callable[[Month], Decimal]:
    """A quarter with no rate takes the last one before it. With none, interest waits until one is set."""
    rates = list(InterestRate.objects.order_by("-quarter").values_list("quarter", "percent"))
    return lambda quarter: next((percent for since, percent in rates if since <= quarter), Decimal(0))


def _interest(invoice: Statement, today: date, rate_in: Callable[[Month], Decimal]) -> tuple[Decimal, str]:
    late = [(payment.amount, payment.day) for payment in invoice.payments.all() if payment.day > invoice.due_on]
    parts = [(amount, day) for amount, day in (*late, (invoice.balance, today)) if amount]
    factors = [growth(invoice.due_on, day, rate_in) - 1 for _, day in parts]
    interest = sum((Fraction(amount) * factor for (amount, _), factor in zip(parts, factors, strict=True)), Fraction(0))
    shown = " + ".join(
        f"{money(amount)} × {to_decimal(factor, 10)} to {show_day(day)}"
        for (amount, day), factor in zip(parts, factors, strict=True)
    )
    method = "at the Commission's quarterly rates, by the day on a year of 365, and compounded each quarter"
    return to_decimal(interest), f"From {show_day(invoice.due_on)}, {method}: {shown or 'nothing was late'}."


def _late_charge(invoice: Statement, earlier: Sequence[Statement]) -> tuple[Decimal, str]:
    late, since = invoice.unpaid_on(invoice.due_on), months_before(invoice.due_on, MONTHS_OF_RECORD)
    before = [each for each in earlier if each.due_on > since and each.unpaid_on(each.due_on) > 0]
    if late <= 0 or not before:
        return NO_MONEY, "It was not a second late payment in twelve months."
    percent, least = settings.LATE_CHARGE_PERCENT, settings.LEAST_LATE_CHARGE
    charge = max(to_decimal(Fraction(late) * Fraction(percent) / 100), least)
    return (
        charge,
        f"{before[-1]} was late too, so the charge is {percent}% of {money(late)}, and at least {money(least)}.",
    )
