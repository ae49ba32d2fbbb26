"""Demand resources' Capacity Values, penalties and incentives (III.13.7.1.5.1 and III.13.7.2.7.5 of the 2009 rules)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from portal.dates import Month
from portal.numbers import KW_PER_MW, Fraction
from portal.vocabulary import DEMAND_TYPES
from portal.wording import some_of
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.items import Item
from settlement.rules.market import Resource
from settlement.rules.money import round_to_cent, share, total
from settlement.rules.month import ObligationMonth
from settlement.rules.reductions import Reduction, Reductions


@dataclass(frozen=True)
class Variance:
    month: ObligationMonth
    resource: Resource
    reduction: Reduction

    @property
    def cso(self) -> Fraction:
        return self.month.cso(self.resource.resource)

    @property
    def capacity_value(self) -> Fraction:
        """Output beyond the customer's own load avoids no losses and no reserves (III.13.7.1.5.2)."""
        factors = self.month.reserve_margin_factor(self.resource.resource) * self.month.period.loss_factor
        return (self.reduction.mw - self.reduction.net_supply_mw) * factors + self.reduction.net_supply_mw

    @property
    def mw(self) -> Fraction:
        return self.capacity_value - self.cso

    @property
    def indexed_price(self) -> Fraction | None:
        """That of its multi-year elections, weighted by their MW."""
        own = self.month.obligations.get(self.resource.resource, ())
        rows = [row for row in own if row.indexed_from and row.mw > 0]
        return total(row.mw * row.price for row in rows) / total(row.mw for row in rows) if rows else None

    @property
    def price(self) -> Fraction:
        return self.month.zones[self.resource.zone].clearing_price if self.indexed_price is None else self.indexed_price

    @property
    def amount(self) -> Fraction:
        return self.mw * KW_PER_MW * self.price

    @property
    def inputs(self) -> Iterator[Term]:
        for step in self.reduction.steps():
            yield Term(f"Demand Reduction Value for {step.month.name}, {step.origin}", step.mw, Unit.MW)
        if self.reduction.net_supply_mw:
            yield Term("Of which beyond the customer's load, and not multiplied", self.reduction.net_supply_mw, Unit.MW)
        yield Term("Reserve margin factor", self.month.reserve_margin_factor(self.resource.resource))
        yield Term("Loss factor", self.month.period.loss_factor)
        yield Term("Capacity Value: the reduction value × both factors", self.capacity_value, Unit.MW)
        yield Term("Capacity Supply Obligation", self.cso, Unit.MW)
        yield Term("Monthly Capacity Variance", self.mw, Unit.MW)
        named = "Clearing price" if self.indexed_price is None else "Indexed price of its multi-year election"
        yield Term(named, self.price, Unit.CAPACITY_PRICE)

    def book_in_full(self, item: Item, book: Book, *inputs: Term) -> Fraction:
        account = Account.of(self.resource, item)
        book.add(account, self.amount, *self.inputs, *inputs)
        book.show(account, "({} − {}) × 1,000 × {}", self.capacity_value, self.cso, self.price)
        return book.rounded(account)


def variances(month: ObligationMonth, reductions: Reductions, book: Book) -> list[Variance]:
    found = [
        Variance(month, resource, reductions.of(resource, month.month))
        for resource in month.resources.values()
        if resource.type in DEMAND_TYPES and month.cso(resource.resource) > 0
    ]
    lacking: dict[tuple[Month, str], set[str]] = defaultdict(set)
    for variance in found:
        for step in variance.reduction.steps():
            if step.is_missing:
                lacking[step.month, "A Demand Reduction Value"].add(variance.resource.resource)
            elif step.metered and step.metered.missing_hours:
                lacking[step.month, "A reading in a peak hour"].add(variance.resource.resource)
    for (when, what), names in sorted(lacking.items()):
        book.warn(f"{what} is missing for {when}, and counts as zero. Resources: {some_of(names)}.")
    return found


def settle_demand(month: ObligationMonth, reductions: Reductions, loads: Mapping[Load, Fraction], book: Book) -> None:
    found = variances(month, reductions, book)
    pool = -total(each.book_in_full(Item.DEMAND_PENALTY, book) for each in found if each.mw < 0)
    paid = _pay_incentives([each for each in found if each.mw > 0], pool, book)
    inputs = (Term("All demand penalties", pool, Unit.DOLLARS), Term("Less the incentives paid", paid, Unit.DOLLARS))
    if not book.share_among_load(Item.DEMAND_PENALTY_CREDIT, pool - paid, loads, *inputs, weight_is="load obligation"):
        book.leave_unplaced(pool - paid, "Nobody has a load obligation to receive the demand penalties left over")


def _pay_incentives(earners: Sequence[Variance], pool: Fraction, book: Book) -> Fraction:
    earned = total(round_to_cent(each.amount) for each in earners)
    totals = (
        Term("All demand penalties: the incentive pool", pool, Unit.DOLLARS),
        Term("All incentives, if paid in full", earned, Unit.DOLLARS),
    )
    if earned <= pool:
        return total(each.book_in_full(Item.DEMAND_INCENTIVE, book, *totals) for each in earners)
    weights = {each.resource.resource: each.mw for each in earners}
    shares, all_mw = share(pool, weights), total(weights.values())
    for each in earners:
        account = Account.of(each.resource, Item.DEMAND_INCENTIVE)
        book.add(
            account,
            shares[each.resource.resource],
            *each.inputs,
            *totals,
            Term("All positive variances", all_mw, Unit.MW),
        )
        book.show(account, "{} × {} ÷ {}", pool, each.mw, all_mw)
    return pool
