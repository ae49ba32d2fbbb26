"""Capacity Load Obligation Bilaterals (III.13.5.2), and their early termination."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby

from portal.accounts.models import Organisation, User
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Zone
from portal.numbers import KW_PER_MW, ZERO, Fraction
from portal.workflow.definition import Check
from portal.workflow.questions import given
from settlement.bilaterals.holdings import LOAD, Changes, Holdings
from settlement.bilaterals.kinds.base import Rules, Standing, find_period, limit_check
from settlement.bilaterals.models import Bilateral, Kind, Side, show_months
from settlement.bilaterals.terms import Terms
from settlement.inputs.models import LoadTransfer


def _participant(code: str, field: str) -> Organisation:
    if company := Organisation.objects.participants().filter(pk=code).first():
        return company
    raise Refusal({field: f"There is no participant with the ID {code!r}."})


class LoadRules(Rules):
    needs = frozenset({"transferring_participant", "acquiring_participant", "zone", "first_month", "last_month"})
    takes = frozenset({"mw", "schedule"})
    may_await_amount = True
    money_note = "An estimate of the change in your load charge, at today's net price before Peak Energy Rent."

    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        first, last = given(terms.first_month), given(terms.last_month)
        if last < first or last.period != first.period:
            within = f"The term must end from {first.name} to the May that follows, within one period (III.13.5.2)."
            raise Refusal({"last_month": within})
        period = find_period(first.period, "first_month")
        zones: dict[str, Zone] = {zone.name: zone for zone in period.zones.all()}
        if terms.zone not in zones:
            raise Refusal(
                {"zone": f"{period} has no Capacity Zone {terms.zone!r}. It has: {', '.join(zones) or 'none'}."}
            )
        return Bilateral(
            period=period,
            first_month=first,
            last_month=last,
            zone=zones[terms.zone],
            transferring_party=_participant(terms.transferring_participant, "transferring_participant"),
            acquiring_party=_participant(terms.acquiring_participant, "acquiring_participant"),
        )

    def standings(self, deal: Bilateral, side: Side, holdings: Holdings) -> list[Standing]:
        zone, amounts, standings = given(deal.zone).name, deal.quantities(), []
        for month in deal.months:
            held, loads = holdings.load_obligation(deal.party(side).pk, zone, month), holdings.load_month(month)
            room = max(held, ZERO) if held is not None and side is Side.TRANSFERRING else None
            dollars = -side.value * Fraction(amounts[month]) * KW_PER_MW * loads.prices[zone] if loads else None
            standings.append(Standing(month, amounts[month], held, room, dollars))
        return standings

    def shared_checks(self, deal: Bilateral, holdings: Holdings) -> Iterator[Check]:
        if deal.transferring_party == deal.acquiring_party:
            yield Check(False, "A load obligation moves between two different participants", "III.1.4.3(b)")

    def side_checks(self, deal: Bilateral, side: Side, holdings: Holdings, now: datetime) -> Iterator[Check]:
        if side is Side.TRANSFERRING:
            limit = f"load obligation of {deal.transferring_party} in {deal.zone}"
            yield from limit_check(self.standings(deal, side, holdings), limit, "III.13.5.2")
            if unknown := [month for month in deal.months if not holdings.load_month(month)]:
                text = f"No limit applies in {show_months(unknown)}, whose peak contributions are not loaded yet"
                yield Check(True, text, "III.13.5.2")

    def changes(self, deal: Bilateral) -> Changes:
        return {
            (LOAD, (deal.party(side).pk, given(deal.zone).name), month): side.value * mw
            for side in Side
            for month, mw in deal.quantities().items()
        }

    def book(self, deal: Bilateral, now: datetime) -> None:
        """III.13.5.2.1.4"""
        amounts, late = deal.quantities(), deal.resettled_months
        for (mw, is_late), run in groupby(deal.months, lambda month: (amounts[month], month in late)):
            if mw and (months := list(run)):
                LoadTransfer.objects.create(
                    from_participant=deal.transferring_party,
                    to_participant=deal.acquiring_party,
                    zone=given(deal.zone).name,
                    first_month=months[0],
                    last_month=months[-1],
                    mw=mw,
                    resettlement=is_late,
                    reference=str(deal),
                    cause=deal,
                )


def months_in_force(deal: Bilateral) -> list[Month]:
    """Those of an approved load bilateral from which it could still be ended."""
    if (deal.kind, deal.state) != (Kind.LOAD, Bilateral.State.APPROVED):
        return []
    ended_from = deal.ended_from()
    return [month for month in deal.months if not ended_from or month < ended_from]


class TerminationRules(LoadRules):
    """The remaining months go back the way that they came, so the same limit and deadlines apply."""

    needs = frozenset({"ends", "first_month"})
    takes = frozenset[str]()
    may_await_amount = False

    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        deal = Bilateral.objects.visible_to(actor).with_details().filter(pk=given(terms.ends)).first()
        if deal is None or not (months := months_in_force(deal)):
            raise Refusal({"ends": f"You have no approved load bilateral {terms.ends} with months left to end."})
        if terms.first_month not in months:
            raise Refusal({"first_month": f"Give a month in which {deal} is in force: {show_months(months)}."})
        amounts = deal.quantities()
        remaining = {m: f"{amounts[m]:.3f}" for m in months if m >= given(terms.first_month) and amounts[m]}
        if not remaining:
            raise Refusal({"first_month": f"{deal} moves no MW from that month on."})
        return Bilateral(
            ends=deal,
            period=deal.period,
            first_month=terms.first_month,
            last_month=months[-1],
            zone=deal.zone,
            mw=deal.mw,
            schedule={} if deal.mw else remaining,
            transferring_party=deal.acquiring_party,
            acquiring_party=deal.transferring_party,
        )

    def shared_checks(self, deal: Bilateral, holdings: Holdings) -> Iterator[Check]:
        ended = given(deal.ends)
        yield Check.of(
            deal.last_month in months_in_force(ended),
            f"{ended} is in force until the end of {deal.last_month.name}",
            f"Another termination of {ended} has been approved since this was entered",
            "III.13.5.2.1.1",
        )
