"""FCA Qualified Capacity: what a resource can offer in every month of the period."""

from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager
from decimal import Decimal

from portal.dates import Month
from portal.numbers import ZERO, Fraction, to_mw
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from qualification.entries.models import Entry
from qualification.offers.composites import composites_read, confirmed
from qualification.offers.models import Composite
from qualification.proposals.kinds import Kind


def promised_in(composites: Iterable[Composite], month: Month) -> Decimal:
    return sum((composite.mw or ZERO for composite in composites if month in composite.months), ZERO)


def spare_winter_mw(entry: Entry, months: Iterable[Month]) -> Decimal:
    """What it has in each of these months beyond its own offer and what it has already promised."""
    promised = confirmed(winter_entry=entry)
    return max(
        entry.winter_mw - entry.own_mw - max((promised_in(promised, month) for month in months), default=ZERO), ZERO
    )


def _added_to(entry: Entry) -> Entry | None:
    return entry.proposal.existing if entry.is_new and entry.proposal.kind == Kind.INCREMENTAL else None


def capacities_read(entries: Collection[Entry]) -> AbstractContextManager[None]:
    """As `composites_read`, with all that `fca_capacity` asks. Give them with their `proposal__existing`."""
    return composites_read([*entries, *filter(None, map(_added_to, entries))])


def _matched_mw(entry: Entry) -> Decimal:
    """An increment that is lopsided takes the spare season of the resource that it adds to (III.13.1.1.1.3.A)."""
    existing = _added_to(entry)
    if existing is None or not existing.is_standing or entry.is_intermittent:
        return ZERO
    if entry.summer_mw > entry.winter_mw:
        return min(entry.summer_mw - entry.winter_mw, spare_winter_mw(existing, existing.winter_months))
    spare_summer = existing.summer_mw - _all_year_mw(existing)
    return min(entry.winter_mw - entry.summer_mw, spare_summer)


def _all_year_mw(entry: Entry) -> Decimal:
    cover, promised = confirmed(entry=entry), confirmed(winter_entry=entry)
    if not (cover or promised):
        return entry.own_mw
    winter = (
        entry.winter_mw + promised_in(cover, month) - promised_in(promised, month) for month in entry.winter_months
    )
    return min(entry.summer_mw, *winter)


def fca_capacity(entry: Entry) -> tuple[Decimal, Grid]:
    own, all_year = entry.own_mw, _all_year_mw(entry)
    basis = "Summer capacity, as it is intermittent" if entry.is_intermittent else "The lesser of summer and winter"
    matched = min(_matched_mw(entry), max(entry.summer_mw, entry.winter_mw) - all_year)
    remaining = min(all_year, entry.summer_mw - entry.leaving_mw)
    changes = {
        "Composite offers, in the weakest winter month (III.13.1.5(c))": all_year - own,
        "Matched with the existing resource's spare season (III.13.1.1.1.3.A)": matched,
        "Lost to the renewable cap (III.13.1.1.2.10)": -entry.prorated_mw,
        "Leaves before the auction (III.13.1.2.3.1.5.1(e))": remaining - all_year,
    }
    total = max(own + sum(changes.values()), ZERO)
    lines = {basis: own, **{label: mw for label, mw in changes.items() if mw}, "FCA Qualified Capacity": total}
    return total, Grid(
        "FCA Qualified Capacity", ["Step", "MW"], [[label, figures.mw(mw)] for label, mw in lines.items()], [1]
    )


def winter_shares(entry: Entry, mw: Decimal | None = None) -> dict[Composite, dict[Month, Decimal]]:
    """What each winter resource supplies, toward the whole offer or `mw` of it. They share pro rata (III.13.1.5(c))."""
    parts, most = confirmed(entry=entry), _all_year_mw(entry)
    needed = max((most if mw is None else min(mw, most)) - entry.winter_mw, ZERO)
    shares: dict[Composite, dict[Month, Decimal]] = {part: {} for part in parts}
    for month in entry.winter_months:
        offered, left = promised_in(parts, month), needed
        for part in (part for part in parts if part.mw and month in part.months):
            # Each takes its share of what is left, so that rounding cannot change the sum.
            shares[part][month] = to_mw(Fraction(left) * Fraction(part.mw or 0) / Fraction(offered))
            left, offered = left - shares[part][month], offered - (part.mw or 0)
    return shares
