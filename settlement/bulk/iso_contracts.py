"""What one of ISO New England's contracts means. Its seller supplies the service, so takes on a load obligation."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, TypeVar

from portal.accounts.models import User
from portal.dates import Month
from portal.market.models import Resource, Zone
from portal.tables.schema import LONGEST_ID
from portal.tables.values import as_name, parse_day, parse_number, parse_text, shown
from portal.vocabulary import ZoneKind
from settlement.bilaterals.models import Bilateral, Kind, When
from settlement.bilaterals.selectors import tradable_resources
from settlement.bilaterals.terms import Terms
from settlement.bulk.items import Item
from settlement.files.contracts import Contract

LOAD, SUPPLEMENTAL = "FCM_LOAD_OBLIGATION", "FCM_SUPPLEMENTAL_AVAILABILITY"
# Any other category is a fault, since a misspelt capacity contract must not pass for another market's.
_OTHER_MARKETS = re.compile(r"ENERGY_\w+|LOAD_RT|REGULATION_\w+|FR_\w+|ICAP\w*")
_REST_OF_POOL = ("8500", "2001")
# The ISO's zone IDs, and those of its sample files.
_ZONE_NAMES = {
    **dict.fromkeys(["8501", "2002"], "Connecticut"),
    **dict.fromkeys(["8502", "2003"], "NEMA-Boston"),
    **dict.fromkeys(["8503", "2005"], "Maine"),
    "8504": "SEMA-RI",
    "8505": "Northern New England",
    "8506": "Southeast New England",
}
_FIRST_HOUR, _LAST_HOUR = 1, 24
_DAY_AND_HOUR = re.compile(r"(?P<day>.+?)(?:[ T]+(?P<hour>[0-9]{1,2})(?::00){1,2}(?P<am> ?AM)?)?", re.IGNORECASE)

Value = TypeVar("Value")


def item_of(contract: Contract, user: User) -> Item:
    category = contract["category"].upper()
    if _OTHER_MARKETS.fullmatch(category):
        return Item(contract.place, not_taken=f"{category} belongs to another market.")
    if category not in (LOAD, SUPPLEMENTAL):
        fault = f"{shown(category)} is not a known category" if category else "It has no 1000 line, or no category"
        return Item(contract.place, faults=[f"{fault}. Capacity contracts are {LOAD} and {SUPPLEMENTAL}."])
    reading = _Reading(contract, user)
    if contract.is_termination:
        terms = reading.termination(category)
    else:
        terms = reading.load() if category == LOAD else reading.supplement()
    item = reading.item
    item.terms = None if item.faults else Terms(**terms)
    return item


def _day_and_hour(text: str, usual_hour: int) -> tuple[date, int]:
    """Hours are numbered by their end. A spreadsheet rewrites 24:00 as 0:00 on the next day."""
    parts = _DAY_AND_HOUR.fullmatch(text)
    try:
        day = parse_day(parts["day"] if parts else text)
    except ValueError:
        raise ValueError(f"{shown(text)} is not a date and hour; write it like 06/01/2027 01:00:00") from None
    hour = int(parts["hour"]) % (12 if parts["am"] else 100) if parts and parts["hour"] else usual_hour
    return (day, hour) if hour else (day - timedelta(days=1), _LAST_HOUR)


def _first_day(text: str) -> date:
    day, hour = _day_and_hour(text, _FIRST_HOUR)
    if hour not in (_FIRST_HOUR, _LAST_HOUR) or (hour == _LAST_HOUR and "24:" in text):
        raise ValueError(f"{shown(text)} is not a day's first hour, 01:00:00; terms are in whole days or months")
    return day if hour == _FIRST_HOUR else day + timedelta(days=1)


def _last_day(text: str) -> date:
    if ":" not in text:
        # A workbook keeps 24:00 as the next day's date, so a bare date could mean either of two days.
        raise ValueError(f"{shown(text)} has no hour; write it as text, like 06/30/2027 24:00:00")
    day, hour = _day_and_hour(text, _LAST_HOUR)
    if hour != _LAST_HOUR:
        raise ValueError(f"{shown(text)} is not a day's last hour, which is 24:00:00")
    return day


def _first_month(text: str) -> Month:
    if (day := _first_day(text)).day != 1:
        raise ValueError(f"{shown(text)} is not the start of a month (III.13.5.2)")
    return Month.of(day)


def _last_month(text: str) -> Month:
    if ":" in text:
        day = _last_day(text)
    elif (day := _first_day(text)).day == 1:  # a workbook's 24:00 on the month's last day
        day -= timedelta(days=1)
    if day != Month.of(day).last_day:
        raise ValueError(f"{shown(text)} is not the end of a month (III.13.5.2)")
    return Month.of(day)


def _first_month_ended(text: str) -> Month:
    """Either name for the turn of a month will do: the last hour of one, or the first of the next."""
    is_last_hour = _day_and_hour(text, _FIRST_HOUR)[1] == _LAST_HOUR
    return _last_month(text).plus(1) if is_last_hour else _first_month(text)


def _mw(text: str) -> Decimal:
    if "," in text:
        raise ValueError(f"the comma in {shown(text)} may be a decimal mark or group thousands; write it with a point")
    if (mw := parse_number(text, places=3)) < 0:
        raise ValueError(f"{shown(text)} cannot be negative")
    return mw


def _text(text: str) -> str:
    return parse_text(text, LONGEST_ID)


class _Reading:
    def __init__(self, contract: Contract, user: User) -> None:
        self.contract, self.user = contract, user
        self.item = Item(contract.place, faults=list(contract.faults), is_contract=True)
        self.seller, self.buyer = self._needed("seller", _text), self._needed("buyer", _text)

    def _parsed(self, name: str, text: str, parse: Callable[[str], Value]) -> Value | None:
        try:
            return parse(text)
        except ValueError as error:
            self.item.faults.append(f"{name}: {error}.")
            return None

    def _needed(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        if not self.contract[name]:
            self.item.faults.append(f"{name}: a value is needed here.")
        return self._parsed(name, self.contract[name], parse) if self.contract[name] else None

    def _common(self) -> dict[str, Any]:
        contract = self.contract
        if contract["level"].upper() not in ("", "C", "P"):
            self.item.faults.append(f"The confirmation level is C or P, and not {shown(contract['level'])}.")
        if contract["subaccount"]:
            self.item.notes.append(f"The portal has no subaccounts, so {shown(contract['subaccount'])} is left out.")
        mw = self._needed("mw", _mw) if "mw" in contract.fields else None
        return {"mw": mw, "reference": self._parsed("reference", contract["reference"], _text)}

    def load(self) -> dict[str, Any]:
        first, last = self._needed("begin", _first_month), self._needed("end", _last_month)
        location = self._needed("location", _text)
        self.item.notes.append("The file's buyer sheds the obligation, and its seller takes it on.")
        if self.contract["supplementing"] or self.contract["supplemented"]:
            self.item.faults.append("A load obligation contract names no resources.")
        return {
            "kind": Kind.LOAD,
            "transferring_participant": self.buyer,
            "acquiring_participant": self.seller,
            "zone": first and location and _zone_name(location, first.period),
            "first_month": first,
            "last_month": last,
            "schedule": self._schedule(first.through(last)) if first and last else {},
            **self._common(),
        }

    def _schedule(self, months: list[Month]) -> dict[When, Decimal]:
        by_number = {str(month.number): month for month in months}
        schedule: dict[When, Decimal] = {}
        for number, text in self.contract.profile:
            month = by_number.get(number.lstrip("0"))
            if month is None or month in schedule:
                fault = "appears twice" if month else "is not the number of a month in the term"
                self.item.faults.append(f"In the schedule, {shown(number)} {fault}.")
            else:
                schedule[month] = self._parsed(month.name, text, _mw) or Decimal(0)
        return schedule

    def supplement(self) -> dict[str, Any]:
        first, giver, receiver = self._needed("begin", _first_day), *map(self._code, ("supplementing", "supplemented"))
        if self.contract.profile:
            self.item.faults.append("Supplemental availability takes a fixed MW, and no schedule.")
        resources = tradable_resources(self.user, Month.of(first).period) if first else Resource.objects.none()
        leads = dict(resources.filter(code__in=[giver, receiver]).values_list("code", "participant"))
        for role, company, code in (("seller", self.seller, giver), ("buyer", self.buyer, receiver)):
            if code in leads and leads[code] != company:
                self.item.faults.append(f"The {role}, {company}, is not the lead participant of resource {code}.")
        return {
            "kind": Kind.SUPPLEMENTAL,
            "transferring_resource": giver,
            "acquiring_resource": receiver,
            "first_day": first,
            "last_day": self._needed("end", _last_day),
            **self._common(),
        }

    def _code(self, name: str) -> str:
        return self._needed(name, _text) or ""

    def termination(self, category: str) -> dict[str, Any]:
        number = self._needed("id", lambda text: int(parse_number(text, places=0, largest=Decimal(10**15))))
        deal = Bilateral.objects.visible_to(self.user).filter(pk=number or 0).first()
        if category != LOAD:
            self.item.faults.append("Only a load obligation contract can be terminated.")
        elif deal and (deal.acquiring_party_id, deal.transferring_party_id) != (self.seller, self.buyer):
            sides = f"{deal.acquiring_party_id} as its seller, and {deal.transferring_party_id} as its buyer"
            self.item.faults.append(f"{deal} has {sides}.")
        return {"kind": Kind.TERMINATION, "ends": number, "first_month": self._needed("terminates", _first_month_ended)}


def _zone_name(location: str, period: str) -> str:
    """The location itself if no zone fits, for the refusal to quote."""
    zones = list(Zone.objects.filter(period=period))
    fitting = [
        *(
            zone
            for name in (location, _ZONE_NAMES.get(location, ""))
            for zone in zones
            if as_name(zone.name) == as_name(name)
        ),
        *(zone for zone in zones if location in _REST_OF_POOL and zone.kind == ZoneKind.REST_OF_POOL),
    ]
    return fitting[0].name if fitting else location
