"""Model fields that keep numbers exact on every database. SQLite would store a decimal as a float."""

from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models

from portal.dates import YEARS, Month, known_month
from portal.tables.values import parse_month

# What a field takes and gives. Left open, so that the type checker can add None for a nullable one.
Takes = TypeVar("Takes")
Gives = TypeVar("Gives")


class FixedPointField(models.DecimalField[Takes, Gives]):
    """A decimal stored as a whole number of its smallest unit, so that sums in the database are exact too."""

    digits: int
    places: int

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "max_digits": self.digits, "decimal_places": self.places})

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        del kwargs["max_digits"], kwargs["decimal_places"]
        return name, path, args, kwargs

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-self.places)

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        if value is None or hasattr(value, "as_sql"):
            return value
        if isinstance(value, float):
            raise TypeError(f"{self} takes no floats.")
        units = Decimal(value).scaleb(self.places)
        if units != int(units):
            raise ValueError(f"{self} holds {self.places} decimals, and {value} has more.")
        return int(units)


class MoneyField(FixedPointField[Takes, Gives]):
    """Dollars, stored as cents."""

    digits, places = 17, 2


class MegawattField(FixedPointField[Takes, Gives]):
    """MW, stored as kW."""

    digits, places = 9, 3


class CapacityPriceField(FixedPointField[Takes, Gives]):
    """$/kW-month, stored as tenths of a cent."""

    digits, places = 9, 3


class PercentField(FixedPointField[Takes, Gives]):
    """A percentage or a factor, stored as thousandths."""

    digits, places = 6, 3


class ExactDecimalField(models.Field[Takes, Gives]):
    """A decimal with any number of places, stored as text."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Decimal | None) -> str | None:
        return None if value is None else f"{Decimal(value):f}"


class MonthField(models.CharField[Any, Month]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "max_length": 7})

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        del kwargs["max_length"]
        return name, path, args, kwargs

    def from_db_value(self, value: str | None, *_: Any) -> Month | str | None:
        return known_month(value) if value else value

    def clean(self, value: Any, model_instance: models.Model | None) -> Month:
        try:
            return parse_month(super().clean(value, model_instance))
        except ValueError as error:
            raise ValidationError(str(error)) from error


def validate_year(day: date) -> None:
    if day.year not in YEARS:
        raise ValidationError(f"Give a date from {YEARS[0]} to {YEARS[-1]}.")
