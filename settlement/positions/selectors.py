from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from django.db.models import Q, QuerySet

from portal.accounts.models import Organisation, User
from portal.accounts.roles import MARKET_STAFF
from portal.dates import Month
from portal.market.models import Period
from portal.numbers import Fraction, to_mw
from settlement.inputs.changes import until_the_market_changes
from settlement.inputs.models import LoadTransfer
from settlement.positions.condensed import condensed_market
from settlement.rules.errors import CannotSettle
from settlement.rules.load import LoadPosition, load_positions
from settlement.rules.month import ObligationMonth


@dataclass(frozen=True)
class LoadObligation:
    """Each figure is rounded by itself, and signed by what it does to the obligation."""

    zone: str
    month: Month
    requirement_mw: Decimal
    hqicc_mw: Decimal
    self_supply_mw: Decimal
    bilaterals_mw: Decimal
    obligation_mw: Decimal


def readable_companies(user: User) -> QuerySet[Organisation]:
    return Organisation.objects.participants().filter(user.may_read("pk", staff=MARKET_STAFF))


def load_obligations(company: Organisation, period: Period) -> list[LoadObligation]:
    """By zone and then month, for the months whose peak contributions are loaded."""
    return until_the_market_changes(f"load-{period.pk}-{company.pk}", partial(_load_obligations, company, period))


def _load_obligations(company: Organisation, period: Period) -> list[LoadObligation]:
    market, months = condensed_market(company, period), {}
    for month in period.months:
        with suppress(CannotSettle):
            months[month] = load_positions(ObligationMonth(market, month))
    zones = sorted({zone for positions in months.values() for owner, zone in positions if owner == company.pk})
    found = []
    for zone in zones:
        for month, positions in months.items():
            held = positions.get((company.pk, zone), LoadPosition())
            parts: list[Fraction] = [held.requirement, -held.hqicc, -held.self_supply, held.transferred_in]
            found.append(LoadObligation(zone, month, *map(to_mw, [*parts, held.obligation])))
    return found


def load_transfers(company: Organisation, period: Period) -> QuerySet[LoadTransfer]:
    own = LoadTransfer.objects.filter(Q(from_participant=company) | Q(to_participant=company))
    in_period = own.filter(first_month__range=(period.months[0], period.months[-1])).order_by("id")
    return in_period.select_related("from_participant", "to_participant").prefetch_related("cause")
