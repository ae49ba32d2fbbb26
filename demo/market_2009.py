"""A smaller invented market for the last period under the 2009 rules, with a poor performer's two years before it."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from demo import companies as c
from demo.market import NORTH, REST, SOUTHEAST, ZONES, Builder, Plant, fleet, percent_of, trading_plants
from portal.dates import Month, eastern_time, months_of, period_after
from portal.tables.reader import TableSet
from portal.vocabulary import AVAILABILITY_TYPES, Edition, OperatingState, ResourceType
from settlement.files import tables as t
from settlement.rules.hours import is_on_peak
from settlement.rules.parameters import EMERGENCY_LIMIT_MW
from settlement.rules.shortages import Stretch

PERIOD = "2017-18"
JUNE, JULY, AUGUST, SEPTEMBER = months_of(PERIOD)[:4]


def _demand(code: int, name: str, company: str, kind: ResourceType, mw: str) -> Plant:
    return Plant(str(code), name, company, REST, kind, percent_of(Decimal(mw), 120), Decimal(mw))


LIGHTING = _demand(820001, "Mill District Lighting", c.SELLER, ResourceType.ON_PEAK_DEMAND, "0.750")
CHILLERS = _demand(820002, "Campus Chillers", c.SELLER, ResourceType.SEASONAL_PEAK_DEMAND, "6")
COLD_STORES = _demand(820003, "Cold Store Curtailment", c.SELLER, ResourceType.CRITICAL_PEAK_DEMAND, "9")
DISPATCHED = {
    # The percentage of its instruction that each delivers.
    _demand(820004, "Paper Mill Response", c.SELLER, ResourceType.ACTIVE_DEMAND, "25"): 78,
    _demand(820005, "Hospital Standby Engines", c.SELLER, ResourceType.EMERGENCY_GENERATION, "75"): 104,
    _demand(820006, "Retail Standby Fleet", c.PROVIDER, ResourceType.EMERGENCY_GENERATION, "800"): 100,
}


def _at(month: Month, day: int, hour: int, minute: int = 0) -> datetime:
    return eastern_time(date(month.year, month.number, day), hour, minute)


# Too short to count; two that make one long event; one in a single zone; and two either side of the month's end.
_SPANS = (
    (None, _at(JULY, 3, 9), 20),
    (None, _at(JULY, 5, 11, 40), 200),
    (None, _at(JULY, 5, 16), 140),
    (SOUTHEAST, _at(JULY, 19, 15, 15), 50),
    (None, _at(JULY, 31, 23, 20), 70),
    (None, _at(AUGUST, 2, 14), 90),
)


def poor_performer() -> Plant:
    return [plant for plant in fleet() if plant.participant == c.SELLER and plant.name.endswith("Hydro")][-1]


def market_of_2009() -> TableSet:
    builder = _Builder2009()
    for code, name in c.COMPANIES.items():
        builder.add(t.PARTICIPANTS, participant=code, name=name)
    for years_before in (2, 1):
        builder.add_poor_year(period_after(PERIOD, -years_before))
    builder.add_last_period()
    builder.add_shortages()
    builder.add_demand()
    return builder.read()


class _Builder2009(Builder):
    def __init__(self) -> None:
        super().__init__()
        self.plants = [plant for plant in self.plants if plant.participant in (c.SELLER, c.BUYER, "700108")]

    def _add_terms(self, period: str, **terms: Any) -> None:
        self.add(
            t.PERIODS, period=period, rules=Edition.RULES_2009, starting_price="15.819", peak_forecast_mw=27400, **terms
        )
        for zone, (kind, price, peak, _) in ZONES.items():
            self.add(t.ZONES, period=period, zone=zone, kind=kind, clearing_price=price, peak_mw=peak)

    def add_poor_year(self, period: str) -> None:
        plant, july = poor_performer(), months_of(period)[1]
        self._add_terms(period)
        self.add_plant(plant, period, {"first_month": july, "last_month": july})
        for day in range(10, 15):
            self.add(t.SHORTAGE_EVENTS, start=_at(july, day, 15), end=_at(july, day, 16))
            mw = percent_of(plant.obligation_mw, self.random.randint(10, 45))
            self.add(t.AVAILABILITY, hour_start=_at(july, day, 15), resource=plant.code, available_mw=mw)

    def add_last_period(self) -> None:
        year = {"first_month": JUNE, "last_month": months_of(PERIOD)[-1]}
        self._add_terms(PERIOD, winter_peak_forecast_mw=21300, emergency_limit_mw=EMERGENCY_LIMIT_MW)
        for plant in (*self.plants, LIGHTING, CHILLERS, COLD_STORES, *DISPATCHED):
            self.add_plant(plant, PERIOD, year)
        for zone, (_, _, peak, _) in ZONES.items():
            for load, percent in ((c.LOAD, 40), ("700202", 60)):
                self.add(t.PEAK_LOADS, participant=load, zone=zone, peak_mw=percent_of(Decimal(peak), percent), **year)
            for month in JUNE.plus(-12).through(year["last_month"]):
                self.add(t.MONTHLY_PER, month=month, zone=zone, per="0.84" if month.number == AUGUST.number else 0)
        exporter = next(plant for plant in self.plants if plant.zone == NORTH and plant.name.endswith("Turbine"))
        self.add(t.EXPORTS, resource=exporter.code, interface_zone=REST, mw=5, **year)

    def add_shortages(self) -> None:
        """The counterparty's largest plant needs the trader's supplement. A turbine is out over the month's end."""
        tripped = next(
            plant for plant in self.plants if plant.participant == c.SELLER and plant.name.endswith("Turbine")
        )
        outage = Stretch(_at(JULY, 31, 6), _at(AUGUST, 3, 6))
        self.add(t.FORCED_OUTAGES, resource=tripped.code, **outage._asdict())
        percents = {poor_performer(): 25, trading_plants()[1]: 85}
        for zone, start, minutes in _SPANS:
            span = Stretch(start, start + timedelta(minutes=minutes))
            self.add(t.SHORTAGE_EVENTS, zone=zone, **span._asdict())
            for hour in span.hours():
                for plant in (plant for plant in self.plants if plant.type in AVAILABILITY_TYPES):
                    is_out = plant is tripped and outage.start <= hour
                    state = {"state": OperatingState.UNAVAILABLE} if is_out else _usual_state(plant)
                    mw = percent_of(plant.obligation_mw, percents[plant]) if plant in percents else plant.summer_mw
                    self.add(t.RESOURCE_STATES, hour_start=hour, resource=plant.code, mw=mw, **state)

    def add_demand(self) -> None:
        """The trader reports the rest: see `demo.reporting`."""
        for month, day, o_clock, load in (
            (AUGUST, 22, 15, 25_100),
            (AUGUST, 22, 16, 24_900),
            (JUNE.plus(6), 28, 17, 20_500),
        ):
            self.add(t.ENERGY_PRICES, hour_start=_at(month, day, o_clock), zone=REST, lmp=140, system_load_mw=load)
        for month, day in ((JUNE, 13), (JULY, 5)):
            for hour in (_at(month, day, number) for number in range(13, 17)):
                self.add(t.CRITICAL_HOURS, hour_start=hour)
                self.add(
                    t.DEMAND_READINGS,
                    hour_start=hour,
                    resource=COLD_STORES.code,
                    reduction_mw=self.random.randint(6, 9),
                )
                for plant, percent in DISPATCHED.items():
                    asked = percent_of(plant.obligation_mw, 60)
                    delivered = percent_of(asked, percent + (self.random.randint(-9, 9) if percent != 100 else 0))
                    self.add(
                        t.DISPATCH, hour_start=hour, resource=plant.code, instructed_mw=asked, delivered_mw=delivered
                    )


def _usual_state(plant: Plant) -> dict[str, Any]:
    if plant.name.endswith("Turbine"):
        return {
            "state": OperatingState.OFFLINE,
            "start_hours": "0.5" if plant.summer_mw < 100 else 4,
            "competitive": True,
        }
    by_type = {ResourceType.IMPORT: OperatingState.DELIVERING, ResourceType.SETTLEMENT_ONLY: OperatingState.METERED}
    return {"state": by_type.get(plant.type, OperatingState.ONLINE)}


def lighting_meter_file(month: Month, kwh: int) -> str:
    """Hourly reductions that add up to this much over the month's on-peak hours."""
    hours = list(filter(is_on_peak, Stretch(month.start, month.end).hours()))
    each, left_over = divmod(kwh, len(hours))
    rows = (f"{hour.isoformat()},{Decimal(each + (place < left_over)) / 1000}" for place, hour in enumerate(hours))
    return "\n".join(["hour_start,reduction_mw", *rows])
