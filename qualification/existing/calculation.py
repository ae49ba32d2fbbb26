"""An existing resource's Qualified Capacity in one season, with its working (III.13.1.2.2)."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from statistics import mean, median

from portal.dates import EASTERN, Month, show_day
from portal.market.calendar import BusinessCalendar
from portal.market.models import Period
from portal.numbers import Fraction, to_mw
from portal.vocabulary import DEMAND_TYPES, ResourceType
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from qualification.existing.models import Award, Unit
from qualification.existing.models.fleet import SeasonName

YEARS_OF_HISTORY = 5
# Qualification is in the spring four years before the period, so the latest whole seasons end five years before it.
YEARS_BEFORE = 5
READING_DAY = 5


@dataclass(frozen=True)
class Season:
    name: SeasonName
    # Its ratings are read on the fifth Business Day of the month after it ends.
    month_after: int
    length: int
    hours_ending: range
    # The last digit of its tariff sections.
    digit: int

    def months(self, year: int) -> list[Month]:
        """Of the season that ends in this year."""
        after = Month(f"{year}-{self.month_after:02}")
        return after.plus(-self.length).through(after.plus(-1))

    def read_on(self, year: int, calendar: BusinessCalendar) -> date:
        return calendar.add(date(year, self.month_after, 1) - timedelta(days=1), READING_DAY)


SUMMER = Season(SeasonName.SUMMER, month_after=10, length=4, hours_ending=range(14, 19), digit=1)
WINTER = Season(SeasonName.WINTER, month_after=6, length=8, hours_ending=range(18, 20), digit=2)


@dataclass(frozen=True)
class Figure:
    mw: Decimal
    working: list[Grid]
    latest_mw: Decimal | None = None
    pending_mw: Decimal = Decimal(0)
    # The day of the newest datum that was read.
    as_of: date | None = None


@dataclass(frozen=True)
class History:
    """One resource's data in one season, as a period's qualification reads them."""

    unit: Unit
    season: Season
    period: Period
    calendar: BusinessCalendar
    scarcity_hours: Collection[datetime] = field(default_factory=set)
    since: date = date.min

    @property
    def years(self) -> range:
        last = self.period.first_day.year - YEARS_BEFORE
        return range(last - YEARS_OF_HISTORY + 1, last + 1)

    def grid(self, headings: Sequence[str], rows: Sequence[Sequence[str]], note: str) -> Grid:
        return Grid(self.season.name.capitalize(), headings, rows, [*range(1, len(headings))], note)

    def ratings(self) -> tuple[dict[date, Decimal], date | None]:
        """The rating in effect on each reading day, and the day on which the last of them took effect."""
        own = [r for r in self.unit.ratings.all() if r.season == self.season.name and r.effective_on >= self.since]
        read, newest = {}, None
        for day in (self.season.read_on(year, self.calendar) for year in self.years):
            if in_effect := [rating for rating in own if rating.effective_on <= day]:
                read[day], newest = in_effect[-1].mw, in_effect[-1].effective_on
        return read, newest


def _median(figures_: Collection[Decimal]) -> Fraction:
    return Fraction(median(figures_)) if figures_ else Fraction(0)


def _from_ratings(history: History) -> Figure:
    ratings, as_of = history.ratings()
    mw = to_mw(_median([rating for rating in ratings.values() if rating > 0]))
    rows = [[show_day(day), figures.mw(rating)] for day, rating in ratings.items()]
    note = f"The median of the positive ratings is {figures.mw(mw)} MW (III.13.1.2.2.1.{history.season.digit})."
    latest = max([*ratings.values()][-1], Decimal(0)) if ratings else None
    return Figure(mw, [history.grid(["Rating in effect on", "MW"], rows, note)], latest, as_of=as_of)


def _from_monthly_ratings(history: History) -> Figure:
    months = [month for year in history.years for month in history.season.months(year)]
    rated = [r for r in history.unit.monthly_ratings.all() if r.month in months and r.month.last_day >= history.since]
    by_month = defaultdict(list)
    for rating in sorted(rated, key=lambda rating: months.index(rating.month) % history.season.length):
        by_month[f"{rating.month.first_day:%B}"].append(rating.mw)
    medians = {name: _median([mw for mw in ratings if mw > 0]) for name, ratings in by_month.items()}
    mw = to_mw(mean(medians.values() or [Fraction(0)]))
    rows = [[name, ", ".join(map(figures.mw, by_month[name])), figures.mw(to_mw(mid))] for name, mid in medians.items()]
    note = f"Daily-cycle hydro is rated by month. The average of the months' medians is {figures.mw(mw)} MW."
    grid = history.grid(["Month", "Ratings (MW)", "Median (MW)"], rows, note)
    return Figure(mw, [grid], as_of=rated[-1].month.last_day if rated else None)


def _from_output(history: History) -> Figure:
    season, rows, medians, as_of = history.season, [], [], None
    for year in history.years:
        months = season.months(year)
        hours = {
            local: mw
            for output in history.unit.output.filter(month__in=months)
            for start, mw in output.by_hour().items()
            if (local := start.astimezone(EASTERN)).date() >= history.since
            and (local.hour + 1 in season.hours_ending or start in history.scarcity_hours)
        }
        if hours:
            medians.append(_median(hours.values()))
            rows.append([f"{months[0].name} to {months[-1].name}", f"{len(hours):,}", figures.mw(to_mw(medians[-1]))])
            as_of = max(hours).date()
    mw = to_mw(max(mean(medians or [Fraction(0)]), Fraction(0)))
    note = (
        f"Reliability hours end from {season.hours_ending[0]}:00 to {season.hours_ending[-1]}:00, or have a scarcity "
        f"condition. The average of the medians is {figures.mw(mw)} MW (III.13.1.2.2.2.{season.digit})."
    )
    return Figure(mw, [history.grid(["Season", "Reliability hours", "Median (MW)"], rows, note)], as_of=as_of)


def _from_demand_value(history: History) -> Figure:
    ratings, as_of = history.ratings()
    latest, losses = list(ratings.items())[-1:], history.period.loss_factor
    mw = to_mw(max(latest[0][1] if latest else Decimal(0), Decimal(0)) * losses)
    note = f"Times {losses} for avoided losses, that is {figures.mw(mw)} MW (III.13.1.4.2.1(a))."
    rows = [[show_day(day), figures.mw(value)] for day, value in latest]
    return Figure(mw, [history.grid(["Demand reduction value on", "MW"], rows, note)], as_of=as_of)


def _from_contract(history: History, awards: Sequence[Award]) -> Figure:
    unit = history.unit
    if not (awards and unit.contract_mw and unit.contract_ends_on and unit.contract_ends_on >= history.period.last_day):
        return Figure(Decimal(0), [])
    rows = [["Multi-year contract", figures.mw(unit.contract_mw)], ["Cleared", figures.mw(awards[-1].mw)]]
    grid = history.grid(["Limit", "MW"], rows, "An import qualifies for the lesser (III.13.1.3.3.A(a)).")
    return Figure(min(unit.contract_mw, awards[-1].mw), [grid])


def _method(unit: Unit) -> Callable[[History], Figure]:
    if unit.type in DEMAND_TYPES:
        return _from_demand_value
    if unit.type == ResourceType.INTERMITTENT:
        return _from_output
    return _from_monthly_ratings if unit.is_daily_cycle else _from_ratings


def qualified_capacity(history: History) -> Figure:
    awards = [award for award in history.unit.awards.all() if award.period < history.period.pk and award.mw]
    if history.unit.type == ResourceType.IMPORT:
        return _from_contract(history, awards)
    method = _method(history.unit)
    figure = method(history)
    built = {a: a.commercial_on for a in awards if a.commercial_on and figure.as_of and a.commercial_on <= figure.as_of}
    if built:  # nothing from before the new part's commercial operation counts (III.13.1.2.2.3)
        figure = method(replace(history, since=max(built.values())))
    return _with_pending(figure, [award for award in awards if award not in built], history.season)


def _with_pending(figure: Figure, pending: Sequence[Award], season: Season) -> Figure:
    if not pending:
        return figure
    mw = figure.mw
    for award in pending:
        mw = award.mw + (0 if award.is_whole else mw)
    is_replaced = any(award.is_whole for award in pending)
    grid = Grid(
        f"{season.name.capitalize()}: cleared, and not yet in the data",
        ["Cleared as new for", "MW"],
        [[f"{a.period}{', as a whole resource' if a.is_whole else ''}", figures.mw(a.mw)] for a in pending],
        [1],
        f"With these, the capacity is {figures.mw(mw)} MW (III.13.1.2.2.3).",
    )
    working = [*(figure.working if figure.as_of else []), grid]
    return Figure(mw, working, None if is_replaced else figure.latest_mw, mw - (0 if is_replaced else figure.mw))
