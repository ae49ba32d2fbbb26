"""What an auction's result obliges a resource to, month by month."""

from collections.abc import Sequence
from decimal import Decimal

from django.db.models import QuerySet

from portal.dates import Month, months_of
from portal.market.ledger import Amounts, Terms, no_amounts
from portal.numbers import ZERO, Fraction, to_mw
from portal.prepared import prepared
from portal.vocabulary import Source
from qualification.entries.models import Entry
from qualification.offers.capacity import promised_in, winter_shares
from qualification.offers.composites import confirmed
from qualification.offers.models import SelfSupply


def supplying_entries(entry: Entry) -> list[int]:
    """Whose self-supply it carries: its own, and that of the resource whose place it takes."""
    replaced = entry.proposal.existing_id if entry.is_new and entry.proposal.is_whole else None
    return [entry.pk, *([replaced] if replaced else ())]


def _own_mw(entry: Entry) -> dict[Month, Decimal]:
    cleared = entry.cleared_mw or ZERO
    by_month = dict.fromkeys(months_of(entry.period_id), cleared)
    if cover := winter_shares(entry, cleared):
        for month in entry.winter_months:
            by_month[month] -= sum(shares.get(month, ZERO) for shares in cover.values())
    elif entry.is_intermittent and cleared:  # III.13.2.7.6
        promised, share = confirmed(winter_entry=entry), Fraction(cleared) / Fraction(max(entry.summer_mw, cleared))
        for month in entry.winter_months:
            by_month[month] = to_mw(Fraction(entry.winter_mw - promised_in(promised, month)) * share)
    return by_month


def _add_at_its_prices(amounts: Amounts, entry: Entry, month: Month, mw: Decimal, whole: Decimal) -> None:
    """`mw` is what self-supply leaves of `whole`, of which a second run added its share."""
    if entry.cleared_mw and entry.second_run_price is not None:
        added = min(to_mw(Fraction(entry.second_run_mw * whole) / Fraction(entry.cleared_mw)), mw)
        amounts[Terms(Source.FCA, entry.second_run_price)][month] += added
        mw -= added
    amounts[Terms(Source.FCA, entry.clearing_price or ZERO)][month] += mw


def own_obligations(entry: Entry, supplies: Sequence[SelfSupply] = ()) -> Amounts:
    amounts = no_amounts()
    for month, whole in _own_mw(entry).items():
        mw = whole
        for supply in supplies:
            supplied = min(supply.mw or ZERO, mw)
            amounts[Terms(Source.SELF_SUPPLY, supplied_to_id=supply.partner_id)][month] += supplied
            mw -= supplied
        _add_at_its_prices(amounts, entry, month, mw, whole)
    return amounts


@prepared
def _self_supplies(entries: Sequence[int]) -> QuerySet[SelfSupply]:
    supplies: QuerySet[SelfSupply] = SelfSupply.objects.filter(entry__in=entries, state=SelfSupply.State.CONFIRMED)
    return supplies.order_by("pk")


def obligations_won(entry: Entry, supplies: Sequence[SelfSupply] | None = None) -> Amounts:
    """With the winter that it covers for other offers, at their prices. It reads its self-supply unless given that."""
    amounts = own_obligations(entry, _self_supplies(supplying_entries(entry)) if supplies is None else supplies)
    for part in confirmed(winter_entry=entry):
        for month, mw in winter_shares(part.entry, part.entry.cleared_mw or ZERO)[part].items():
            _add_at_its_prices(amounts, part.entry, month, mw, mw)
    return amounts
