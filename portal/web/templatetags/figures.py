"""How numbers, dates and states look on every page."""

from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django import template
from django.utils.html import format_html

from portal import dates

register = template.Library()


def _signed(value: Decimal, text: str) -> str:
    return f"−{text}" if value < 0 else text


@register.filter
def money(value: Decimal | str | int) -> str:
    amount = Decimal(value)
    return _signed(amount, f"${abs(amount):,.2f}")


@register.filter
def mw(value: Decimal | str) -> str:
    quantity = Decimal(value)
    return _signed(quantity, f"{abs(quantity):,.3f}")


@register.filter
def price(value: Decimal | str) -> str:
    rate = Decimal(value)
    return _signed(rate, f"${abs(rate):,.3f}")


@register.filter
def number(value: Decimal | str | int) -> str:
    """With every decimal that it has."""
    exact = Decimal(value)
    return _signed(exact, f"{abs(exact):,f}")


@register.filter
def month(value: str) -> str:
    return dates.Month(value).name


@register.filter
def day(value: date) -> str:
    return dates.show_day(dates.eastern_date(value) if isinstance(value, datetime) else value)


@register.filter
def eastern(value: datetime) -> str:
    return dates.show_time(value)


@register.filter
def tone(record: Any) -> str:
    """The colour of a record's state, from its model's `TONES`: `good`, `bad`, `waiting`, or else plain."""
    return str(record.TONES.get(record.state, "plain"))


@register.filter
def state(record: Any) -> str:
    return badge(record.get_state_display(), tone(record))


@lru_cache(typed=True)
def badge(text: str, tone: str) -> str:
    return format_html('<span class="badge {}">{}</span>', tone, text)
