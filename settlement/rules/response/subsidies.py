"""Subsidies for communication systems (III.E.7), and a non-participant's annual fee (III.E.1.1)."""

from collections import Counter
from collections.abc import Iterator

from portal.dates import Month
from portal.numbers import KW_PER_MW, Fraction
from portal.vocabulary import ISO, Programme
from settlement.rules.book import Account, Book, Term, Unit
from settlement.rules.items import Item
from settlement.rules.response import parameters as p
from settlement.rules.response.month import SYSTEM, ResponseMonth, account_of
from settlement.rules.response.rows import Asset, Installation, Terms

MONTHS_A_FEE_COVERS = 12


def _within_the_limits(month: ResponseMonth) -> Iterator[Installation]:
    """Each customer's first installation, while its programme's allowance lasts."""
    assets, seen, counts = {asset.asset: asset for asset in month.market.assets}, set(), Counter[bool]()
    for row in sorted(month.market.installations, key=lambda row: (row.date, row.asset, row.customer)):
        programme = assets[row.asset].programme
        is_price = programme == Programme.PRICE
        if row.customer in seen or programme == Programme.PROFILED or row.mw * KW_PER_MW < p.SMALLEST_SUBSIDISED_KW:
            continue
        seen.add(row.customer)
        counts[is_price] += 1
        if counts[is_price] <= (month.terms.price_installations if is_price else month.terms.demand_installations):
            yield row


def pay_subsidies(month: ResponseMonth, book: Book) -> None:
    enrolled, subsidised = {asset.asset: asset for asset in month.assets}, list(_within_the_limits(month))
    for row in subsidised:
        if row.asset in enrolled and Month.of(row.date) == month.month and row.cost:
            _reimburse(enrolled[row.asset], row, month.terms, book)
    customers = {row.customer for row in subsidised}
    for row in sorted(month.market.installations, key=lambda row: (row.asset, row.customer)):
        asset, is_large = enrolled.get(row.asset), row.mw * KW_PER_MW >= p.MONTHLY_SUBSIDY_FROM_KW
        if (
            asset
            and asset.programme in p.DEMAND_PROGRAMMES
            and is_large
            and row.customer in customers
            and row.date <= month.month.last_day
        ):
            customers.remove(row.customer)  # once a month, though it moves between assets
            account, amount = account_of(asset, Item.COMMUNICATION_SUBSIDY), month.terms.monthly_subsidy
            book.add(account, amount, Term(f"Customer {row.customer}: share of the monthly fee", amount, Unit.DOLLARS))
            book.show(account, "{}", amount)


def _reimburse(asset: Asset, row: Installation, terms: Terms, book: Book) -> None:
    if asset.programme == Programme.PRICE:
        share, rate = p.PRICE_RESPONSE_SHARE, terms.price_subsidy if row.has_lan else terms.price_subsidy_without_lan
    else:
        share, rate = Fraction(1), terms.demand_subsidy if row.has_lan else terms.demand_subsidy_without_lan
    account, named = account_of(asset, Item.COMMUNICATION_SUBSIDY), f"Customer {row.customer}"
    kw = min(row.mw * KW_PER_MW, Fraction(p.MOST_SUBSIDISED_KW))
    book.add(
        account,
        min(share * row.cost, rate * kw),
        Term(f"{named}: cost of the installation", row.cost, Unit.DOLLARS),
        Term(f"{named}: kW enrolled, up to {p.MOST_SUBSIDISED_KW}", kw),
        Term(f"{named}: most for each kW, {'with' if row.has_lan else 'without'} its own network", rate, Unit.DOLLARS),
    )
    book.show(account, "min({} × {}; {} × {})", share, row.cost, rate, kw)


def charge_fees(month: ResponseMonth, book: Book) -> None:
    """It goes to the ISO's expenses."""
    fee = month.terms.annual_fee
    for company in sorted({asset.participant for asset in month.assets if asset.non_participant}):
        assets = [asset for asset in month.market.assets if asset.participant == company and asset.non_participant]
        charged_in = Month.of(min(asset.first_day for asset in assets))
        for each in charged_in.through(month.month):
            if each >= charged_in.plus(MONTHS_A_FEE_COVERS) and any(asset.touches(each) for asset in assets):
                charged_in = each
        for participant, amount in ((company, -fee), (ISO, fee)) if charged_in == month.month else ():
            account = Account(participant, "", SYSTEM, Item.RESPONSE_FEE)
            book.add(account, amount, Term("Annual service fee", fee, Unit.DOLLARS))
            book.show(account, "{}", amount)
