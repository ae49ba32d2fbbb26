"""Capacity Supply Obligation Bilaterals (III.13.5.1)."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from portal.accounts.models import User
from portal.dates import Month, eastern_date, months_of
from portal.errors import Refusal
from portal.market.calendar import BusinessCalendar
from portal.market.models import ObligationEntry, Resource, Season, Window
from portal.market.selectors import find_window
from portal.numbers import KW_PER_MW, ZERO, Fraction
from portal.vocabulary import Source
from portal.web.templatetags import figures
from portal.workflow.definition import Check
from portal.workflow.questions import given
from qualification.monitoring.cover import months_to_cover
from settlement.bilaterals.holdings import OBLIGATION, Changes, Holdings
from settlement.bilaterals.kinds.base import RESOURCES, Rules, Standing, between_resources, limit_check
from settlement.bilaterals.models import Bilateral, Side
from settlement.bilaterals.terms import Terms

BUSINESS_DAYS_OF_NOTICE = 4


def _no_window(field: str, what: str) -> Refusal:
    return Refusal({field: f"The ISO has not scheduled {what} (III.13.5.1.1.1)."})


def _annual_windows(period: str) -> list[Window]:
    return list(Window.objects.filter(period=period, kind__in=Window.ANNUAL_BILATERALS))


class SupplyRules(Rules):
    takes = frozenset({"price"})
    money_note = "The bilateral payment alone. Each resource keeps what its auctions pay it."

    def standings(self, deal: Bilateral, side: Side, holdings: Holdings) -> list[Standing]:
        resource, mw = deal.resource(side), deal.mw or ZERO
        dollars = Fraction(side.value * mw * KW_PER_MW * deal.price)
        room = holdings.obligation if side is Side.TRANSFERRING else lambda _, m: self._room(deal, m, holdings)
        return [
            Standing(month, mw, holdings.obligation(resource, month), max(room(resource, month), ZERO), dollars)
            for month in deal.months
        ]

    def _room(self, deal: Bilateral, month: Month, holdings: Holdings) -> Decimal:
        """What the acquiring resource can take on."""
        resource = deal.resource(Side.ACQUIRING)
        days = map(date.fromordinal, range(month.first_day.toordinal(), month.last_day.toordinal() + 1))
        return holdings.unobligated(resource, month) - max(holdings.supplied(resource, day) for day in days)

    def side_checks(self, deal: Bilateral, side: Side, holdings: Holdings, now: datetime) -> Iterator[Check]:
        resource = deal.resource(side)
        if side is Side.ACQUIRING and (barred := self._bar(deal, holdings)):
            yield barred
            return
        standings = self.standings(deal, side, holdings)
        if side is Side.TRANSFERRING:
            yield from limit_check(standings, f"obligation of {resource.name}", "III.13.5.1(b)")
            yield from _self_supply_check(deal, holdings)
        elif any(holdings.exported(resource, month) for month in deal.months):
            limit = f"unobligated and not exported on {resource.name}"
            yield from limit_check(standings, limit, "III.13.5.1(b) and (c)")
        else:
            yield from limit_check(standings, f"unobligated on {resource.name}", "III.13.5.1(b)")

    def _bar(self, deal: Bilateral, holdings: Holdings) -> Check | None:
        """A rule that settles the acquiring side before its capacity is looked at."""
        return holdings.bar(deal.resource(Side.ACQUIRING))

    def changes(self, deal: Bilateral) -> Changes:
        moved = {deal.resource(side).pk: side.value * given(deal.mw) for side in Side}
        return {(OBLIGATION, resource, month): mw for resource, mw in moved.items() for month in deal.months}

    def book(self, deal: Bilateral, now: datetime) -> None:
        """III.13.5.1.1.4"""
        term = deal.months
        runs = [list(run) for is_in, run in groupby(deal.period.months, term.__contains__) if is_in]
        terms = {"source": Source.BILATERAL, "price": deal.price, "reference": str(deal), "recorded_at": now}
        for side in Side:
            for run in runs:
                moved = {"first_month": run[0], "last_month": run[-1], "mw": side.value * given(deal.mw)}
                ObligationEntry.objects.create(resource=deal.resource(side), cause=deal, **moved, **terms)


def _self_supply_check(deal: Bilateral, holdings: Holdings) -> Iterator[Check]:
    resource = deal.resource(Side.TRANSFERRING)
    if most := max(holdings.booked(resource, month, Source.SELF_SUPPLY) for month in deal.months):
        text = f"Its {figures.mw(most)} MW of self-supply may be shed, and is not self-supply on the other resource"
        yield Check(True, text, "III.13.5.1(h)")


class MonthlyRules(SupplyRules):
    needs = RESOURCES | {"month", "mw"}
    takes = SupplyRules.takes | {"covers_project"}

    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        month = given(terms.month)
        window = find_window(Window.Kind.MONTHLY_BILATERAL, month.period, month)
        if terms.covers_project:
            window = _window_with_notice(month.period, now)
        if window is None:
            raise _no_window("month", f"a bilateral window for {month.name}")
        return between_resources(terms, actor, [month], window=window, covers_project=terms.covers_project)

    def _is_unbuilt(self, deal: Bilateral, holdings: Holdings) -> bool:
        return holdings.is_unbuilt(deal.resource(Side.ACQUIRING), eastern_date(given(deal.window).closes_at))

    def _room(self, deal: Bilateral, month: Month, holdings: Holdings) -> Decimal:
        resource: Resource = deal.resource(Side.ACQUIRING)
        if holdings.has_outage(resource, month):
            return ZERO
        room = super()._room(deal, month, holdings)
        return min(room, -holdings.obligation(resource, month)) if self._is_unbuilt(deal, holdings) else room

    def _bar(self, deal: Bilateral, holdings: Holdings) -> Check | None:
        resource, month = deal.resource(Side.ACQUIRING), deal.first_month
        if holdings.has_outage(resource, month):
            return Check(False, f"{resource.name} has an approved outage in {month.name}", "III.13.5.1(i)")
        negative = max(-holdings.obligation(resource, month), ZERO)
        if (deal.mw or ZERO) > negative and self._is_unbuilt(deal, holdings):
            limit = f"only the {figures.mw(negative)} MW that brings its obligation to zero" if negative else "nothing"
            text = f"{resource.name} has not achieved Commercial Operation, so may take on {limit}"
            return super()._bar(deal, holdings) or Check(False, text, "III.13.5.1(j)")
        return super()._bar(deal, holdings)

    def side_checks(self, deal: Bilateral, side: Side, holdings: Holdings, now: datetime) -> Iterator[Check]:
        yield from super().side_checks(deal, side, holdings, now)
        if deal.covers_project and side is Side.TRANSFERRING:
            resource, month = deal.resource(side), deal.first_month
            uncovered = months_to_cover(resource.participant_id, eastern_date(now)).get((resource.code, month), ZERO)
            standing = Standing(month, deal.mw or ZERO, None, uncovered)
            yield from limit_check([standing], f"that {resource.name} must still cover", "III.13.3.4")


def _window_with_notice(period: str, now: datetime) -> Window:
    """Entering the deal is the written notice that III.13.5.1.1.1 asks for."""
    calendar = BusinessCalendar()
    for window in _annual_windows(period):
        if eastern_date(now) <= calendar.add(eastern_date(given(window.opens_at)), -BUSINESS_DAYS_OF_NOTICE):
            return window
    raise _no_window("covers_project", f"an annual window for {period} that opens four Business Days or more from now")


class AnnualRules(SupplyRules):
    needs = RESOURCES | {"period", "mw"}

    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        if not (windows := _annual_windows(terms.period)):
            raise _no_window("period", f"an annual bilateral window for {terms.period}")
        window = next((window for window in windows if now <= window.closes_at), windows[-1])
        return between_resources(terms, actor, months_of(terms.period), window=window)


class SeasonalRules(SupplyRules):
    needs = RESOURCES | {"period", "season", "mw"}

    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        """The season is that of the transferring resource (III.13.5.1(a))."""
        if terms.season not in Season.values:
            raise Refusal({"season": "Give summer or winter."})
        if (window := find_window(Window.Kind.THIRD_ANNUAL_BILATERAL, terms.period)) is None:
            raise _no_window("period", f"the third annual window for {terms.period}, which seasonal bilaterals need")
        deal = between_resources(terms, actor, months_of(terms.period), window=window, season=terms.season)
        deal.first_month, deal.last_month = deal.months[0], deal.months[-1]
        return deal
