"""Pay-for-Performance (III.13.7.2 to III.13.7.4): scores become payments, limited by the stop-loss and balanced."""

from portal.numbers import Fraction
from portal.vocabulary import DEMAND_TYPES
from settlement.rules.balancing import Member, balance
from settlement.rules.book import Account, Book, Term, Unit
from settlement.rules.errors import CannotSettle
from settlement.rules.items import Item
from settlement.rules.market import Period, Resource
from settlement.rules.money import ZERO, round_to_cent
from settlement.rules.month import ObligationMonth
from settlement.rules.parameters import INTERVALS_PER_HOUR, performance_rate_in
from settlement.rules.scarcity import conditions_by_interval
from settlement.rules.scores import Score, Scoring, score_resources
from settlement.rules.stop_loss import PeriodToDate, StopLoss


def performance_rate(period: Period) -> Fraction:
    if period.performance_rate is not None:
        return period.performance_rate
    if (rate := performance_rate_in(period.period)) is None:
        raise CannotSettle(f"III.13.7.2.5 sets no rate for period {period.period}. Give its performance_rate.")
    return Fraction(rate)


def pay_for_performance(month: ObligationMonth, to_date: PeriodToDate, book: Book) -> Scoring | None:
    """Adds the month's lines, and brings `to_date` up to the end of the month."""
    to_date.note_obligations(month)
    intervals = conditions_by_interval(month)
    if not intervals:
        return None
    rate = performance_rate(month.period)
    per_interval = rate / INTERVALS_PER_HOUR
    net_payments = dict.fromkeys(month.zones, ZERO)
    members = {}
    scoring = score_resources(month, intervals, book)
    for name, score in scoring.scores.items():
        resource, payment = month.resources[name], score.mw * per_interval
        limit = StopLoss(month, resource, to_date, payment=payment, above_cso=score.above_cso * per_interval)
        account = Account.of(resource, Item.PERFORMANCE_PAYMENT)
        book.add(account, payment)
        if book.explains:
            book.cite(account, *_inputs(month, resource, score, rate))
            parts = (score.provided, score.cso, score.ratio_sum, score.bought, score.sold, rate)
            book.show(account, "({} − {} × {} + {} − {}) × {} ÷ 12", *parts)
        net = round_to_cent(payment)
        if forgiven := limit.forgiven:
            account = Account.of(resource, Item.STOP_LOSS)
            book.add(account, forgiven, *limit.inputs())
            limits = (limit.monthly_limit, limit.annual_limit, limit.earlier, payment, payment - limit.protected)
            book.show(account, "min(max({}; {} − {}); 0) − ({} − {})", *limits)
            net += round_to_cent(forgiven)
        net_payments[resource.zone] += net
        to_date.performance[name] += net
        if score.cso:
            members[name] = Member(resource, score.cso, limit)
    balance(month, intervals, net_payments, members, book)
    for name, member in members.items():
        to_date.performance[name] -= member.charged
    return scoring


def _inputs(month: ObligationMonth, resource: Resource, score: Score, rate: Fraction) -> list[Term]:
    adjustments = []
    if resource.type in DEMAND_TYPES:
        adjustments.append(
            Term("Loss factor, already applied to its reductions and reserves", month.period.loss_factor)
        )
    if score.pooled:
        adjustments.append(
            Term("Of which from pooling with your other imports, III.13.7.2.2(b)", score.pooled, Unit.MW)
        )
    return [
        Term("Five-minute intervals scored", score.intervals),
        Term("Intervals with no reading, counted as zero", score.missing_readings),
        Term("Actual Capacity Provided, summed over the intervals", score.provided, Unit.MW),
        *adjustments,
        Term("Capacity Supply Obligation, at least zero", score.cso, Unit.MW),
        Term("Sum of balancing ratios", score.ratio_sum),
        Term("Score bought", score.bought, Unit.MW),
        Term("Score sold", score.sold, Unit.MW),
        *(
            Term(f"Of which {'sold' if mw < 0 else 'bought'} by {reference}", abs(mw), Unit.MW)
            for reference, mw in sorted(score.traded.items())
        ),
        Term("Capacity Performance Score", score.mw, Unit.MW),
        Term("Performance payment rate", rate, Unit.ENERGY_PRICE),
    ]
