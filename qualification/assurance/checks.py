from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from portal.dates import eastern_date, months_before, show_day
from portal.market.calendar import BusinessCalendar
from portal.web.templatetags.figures import money
from portal.workflow.definition import Check, about
from portal.workflow.selectors import completeness_checks
from qualification.assurance import ratings
from qualification.assurance.models import Account, Instrument
from qualification.assurance.models.instrument import POLICY, RATINGS, Kind
from qualification.assurance.position import Position

LEAST_RATING: dict[str, str] = {Kind.LETTER: "A-", Kind.GUARANTY: "BBB-"}
MONTHS_OF_HISTORY, CENT = 6, Decimal("0.01")
MOST_GUARANTY, MOST_FOREIGN_GUARANTY, SHARE_OF_TOTAL_DUE = Decimal(75_000_000), Decimal(10_000_000), Decimal("0.2")
# A return must leave enough for whatever falls due within this many Business Days.
RETURN_LOOKS_AHEAD = 10


def _within(what: str, amount: Decimal, limit_name: str, limit: Decimal) -> Check:
    verb = "is" if amount <= limit else "must be"
    return Check(amount <= limit, f"{what}, {money(amount)}, {verb} within {limit_name}, {money(limit)}", POLICY)


def instrument_checks(instrument: Instrument, now: datetime) -> Iterator[Check]:
    yield from completeness_checks(instrument, instrument.sections())
    if instrument.amount == 0:
        yield Check(False, "The amount must be more than zero", POLICY).about("amount")
    if least := LEAST_RATING.get(instrument.kind):
        grade = instrument.governing_rating
        is_enough = bool(grade) and ratings.rank(grade) <= ratings.rank(least)
        yield Check.of(
            is_enough, f"The issuer is rated {grade}", f"The issuer must be rated {least} or better", POLICY
        ).about(RATINGS[0])
    wires = Instrument.objects.filter(company=instrument.company_id, wire_reference=instrument.wire_reference)
    if instrument.wire_reference and wires.filter(state=Instrument.State.ACCEPTED).exists():
        yield Check(False, f"The wire {instrument.wire_reference} is already posted", POLICY).about("wire_reference")
    if instrument.is_us_bank is False:
        yield Check(False, "A letter of credit must come from a US bank or branch", POLICY).about("is_us_bank")
    if instrument.expires_on and instrument.expires_on < eastern_date(now):
        yield Check(False, f"It expired on {show_day(instrument.expires_on)}", POLICY).about("expires_on")
    if instrument.kind == Kind.GUARANTY:
        yield from _guaranty_checks(instrument, now)
    if instrument.kind == Kind.RETURN and instrument.amount:
        yield from about("amount", _return_checks(instrument, instrument.amount, now))


def _guaranty_checks(guaranty: Instrument, now: datetime) -> Iterator[Check]:
    account, today = Account.objects.filter(pk=guaranty.company_id).first() or Account(), eastern_date(now)
    if account.is_demand_response_only:
        yield Check(False, "A demand-response-only participant cannot post a guaranty", POLICY)
    since = months_before(today, MONTHS_OF_HISTORY)
    has_history = account.pays_well_since is not None and account.pays_well_since <= since
    lacks = f"Credit staff must have recorded a satisfactory payment history since {show_day(since)} or earlier"
    yield Check.of(has_history, "The company has six months of payment history", lacks, POLICY)

    held = Position(guaranty.company_id, now).in_force()
    others = {other: amount for other, amount in held.items() if other and other.kind == Kind.GUARANTY}
    amount = guaranty.amount or Decimal(0)
    caps = {
        "the cap": MOST_GUARANTY,
        "the limit from net worth": guaranty.net_worth_limit,
        "20% of the total due": guaranty.total_due and guaranty.total_due * SHARE_OF_TOTAL_DUE // CENT * CENT,
    }
    for name, cap in caps.items():
        if cap is not None:
            yield _within("The company's guaranty", amount + sum(others.values()), name, cap).about("amount")
    if guaranty.is_foreign:
        foreign = amount + sum(held for other, held in others.items() if other.is_foreign)
        yield _within("Its foreign guaranty", foreign, "the cap", MOST_FOREIGN_GUARANTY).about("amount")


def free_collateral(position: Position, source: Instrument | None = None) -> Decimal:
    until = BusinessCalendar().deadline_after(position.now, business_days=RETURN_LOOKS_AHEAD)
    if source and (ends_at := source.ends_at()):  # from then on, returning it makes no difference
        until = min(until, ends_at - timedelta.resolution)
    return max(position.least_spare(until), Decimal(0))


def _return_checks(request: Instrument, amount: Decimal, now: datetime) -> Iterator[Check]:
    """Earlier requests that still wait have the first claim."""
    position = Position(request.company_id, now)
    waiting = Instrument.objects.filter(company=request.company_id, kind=Kind.RETURN, state=Instrument.State.SUBMITTED)
    waiting = waiting.exclude(pk=request.pk)
    if request.state == Instrument.State.SUBMITTED:
        waiting = waiting.filter(submitted_at__lt=request.submitted_at)
    held = position.in_force().get(request.source, Decimal(0))
    held -= sum(other.amount for other in waiting if other.source == request.source)
    if amount > held:
        yield _within("The return", amount, "what is left of that collateral", held)
    else:
        free = max(free_collateral(position, request.source) - sum(other.amount for other in waiting), Decimal(0))
        yield _within("The return", amount, "what is free for the next ten Business Days", free)


def revocation_checks(instrument: Instrument, now: datetime) -> Iterator[Check]:
    if instrument.kind == Kind.CASH and instrument.amount:
        yield _within(
            "The deposit", instrument.amount, "the cash held", Position(instrument.company_id, now).balances[None]
        )


def drawing_checks(instrument: Instrument, now: datetime) -> Iterator[Check]:
    if instrument not in Position(instrument.company_id, now).in_force():
        yield Check(False, "Nothing of it is in force", POLICY)
