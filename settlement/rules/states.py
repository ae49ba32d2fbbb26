"""Available MW, from a resource's recorded state (III.13.7.1.1.3 to III.13.7.1.4.1 of the 2009 rules)."""

from datetime import date
from typing import NamedTuple

from portal.dates import eastern_date
from portal.numbers import Fraction
from portal.vocabulary import OperatingState as State
from portal.vocabulary import ResourceType
from settlement.rules import parameters as p
from settlement.rules.market import ResourceState
from settlement.rules.money import ZERO


class Available(NamedTuple):
    mw: Fraction
    basis: str
    # Only a resource that is running can supplement another (III.13.7.1.1.4).
    is_running: bool = False


_RUNNING = {
    State.ONLINE: "On line, and following dispatch",
    State.DELIVERING: "Delivering as dispatched",
    State.METERED: "Metered output",
}
_HELD_BACK = {
    State.TRANSMISSION_OUTAGE: "Not committed because of a transmission outage",
    State.SELF_SCHEDULE_DENIED: "Denied a self-schedule by the ISO",
    State.NOT_DISPATCHED: "Offered, and not dispatched by the ISO",
    State.INTERFACE_FULL: "Offered, but the interface was full",
}
_UNAVAILABLE = {
    State.UNAVAILABLE: "Unavailable",
    State.NOT_FOLLOWING: "Not following dispatch",
    State.FAILED_TO_START: "Failed to start when called",
    State.OWN_LINE_OUTAGE: "Its own line, or its radial lead, was out",
    State.EXCESS_MAINTENANCE: "On maintenance beyond its allowed days",
}
STATES_WITH_MW = frozenset({*_RUNNING, *_HELD_BACK, State.OFFLINE})

_OF_IMPORTS = {State.DELIVERING, State.NOT_DISPATCHED, State.INTERFACE_FULL}
_MAINTENANCE = {State.MAINTENANCE, State.REQUESTED_MAINTENANCE, State.EXCESS_MAINTENANCE}
STATES_BY_TYPE = {
    ResourceType.GENERATOR: set(State) - _OF_IMPORTS - {State.METERED},
    ResourceType.IMPORT: _OF_IMPORTS | _MAINTENANCE | {State.NOT_FOLLOWING, State.UNAVAILABLE},
    ResourceType.SETTLEMENT_ONLY: {State.METERED},
}


def available_in(row: ResourceState, cso: Fraction, period: str) -> Available:
    mw = max(row.mw or ZERO, ZERO)
    if row.state in _RUNNING:
        return Available(mw, _RUNNING[row.state], is_running=True)
    if row.state in _HELD_BACK:
        return Available(mw, _HELD_BACK[row.state])
    if row.state in _UNAVAILABLE:
        return Available(ZERO, _UNAVAILABLE[row.state])
    if row.state == State.OFFLINE:
        return _off_line(row, mw, period)
    if row.state == State.REQUESTED_MAINTENANCE:
        return Available(cso, "On maintenance at the ISO's request")
    if _is_peak_season(eastern_date(row.hour_start)):
        return Available(ZERO, "On maintenance in a peak season")
    return Available(cso, "On approved maintenance")


def _off_line(row: ResourceState, mw: Fraction, period: str) -> Available:
    hours = row.start_hours or ZERO
    if hours <= p.FAST_START_HOURS:
        return Available(mw, "Off line, and able to start within 30 minutes")
    has_longer = row.grandfathered and period <= p.LAST_PERIOD_OF_LONGER_START
    limit = p.GRANDFATHERED_START_HOURS if has_longer else p.LONGEST_START_HOURS
    if hours > limit:
        return Available(ZERO, f"Off line, and needing over {limit} hours to start")
    if not row.competitive:
        return Available(ZERO, "Off line, and not competitively offered")
    return Available(mw, "Off line, competitively offered and not committed")


def _is_peak_season(day: date) -> bool:
    first, last = p.SUMMER_WITHOUT_MAINTENANCE
    return day.month in p.WINTER_PEAK_MONTHS or first <= (day.month, day.day) <= last
