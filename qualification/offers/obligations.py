"""What an auction's result obliges a resource to, month by month."""

from decimal import Decimal
from fractions import Fraction

from portal.dates import Month
from portal.market.ledger import Amounts, Terms, no_amounts
from portal.numbers import to_mw
from portal.vocabulary import Source
from qualification.entries.models import Entry
from qualification.offers.capacity import ZERO, confirmed, promised_in, winter_shares
from qualification.offers.models import SelfSupply


def self_supply_of(entry: Entry) -> list[SelfSupply]:
    return list(SelfSupply.objects.filter(entry=entry, state=SelfSupply.State.CONFIRMED).order_by("pk"))


def _own_mw(entry: Entry) -> dict[Month, Decimal]:
    cleared = entry.cleared_mw or ZERO
    by_month = dict.fromkeys(entry.period.months, cleared)
    if cover := winter_shares(entry, cleared):
        for month in entry.winter_months:
            by_month[month] -= sum(shares.get(month, ZERO) for shares in cover.values())
    elif entry.is_intermittent and cleared:  # III.13.2.7.6
        promised, share = confirmed(winter_entry=entry), Fraction(cleared) / Fraction(max(entry.summer_mw, cleared))
        for month in entry.winter_months:
            by_month[month] = to_mw(Fraction(entry.winter_mw - promised_in(promised, month)) * share)
    return by_month


def own_obligations(entry: Entry, supplies: list[SelfSupply] | None = None) -> Amounts:
    """Self-supply comes out of it first, and what a second run added comes last."""
    amounts, cleared = no_amounts(), entry.cleared_mw or ZERO
    for month, whole in _own_mw(entry).items():
        mw = whole
        for supply in supplies or ():
            supplied = min(supply.mw or ZERO, mw)
            amounts[Terms(Source.SELF_SUPPLY, supplied_to_id=supply.partner_id)][month] += supplied
            mw -= supplied
        if entry.second_run_mw and entry.second_run_price is not None:
            added = min(to_mw(Fraction(entry.second_run_mw * whole) / Fraction(cleared)), mw)
            amounts[Terms(Source.FCA, entry.second_run_price)][month] += added
            mw -= added
        amounts[Terms(Source.FCA, entry.clearing_price or ZERO)][month] += mw
    return amounts


def obligations_won(entry: Entry) -> Amounts:
    """With its self-supply, and with the winter that it covers for other offers, at their prices."""
    amounts = own_obligations(entry, self_supply_of(entry))
    for part in confirmed(winter_entry=entry):
        for month, mw in winter_shares(part.entry, part.entry.cleared_mw or ZERO)[part].items():
            amounts[Terms(Source.FCA, part.entry.clearing_price or ZERO)][month] += mw
    return amounts
