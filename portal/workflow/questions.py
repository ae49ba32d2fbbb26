"""Model fields for a record's answers. Each may be blank: a section says when it must be answered."""

from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models

from portal.fields import CapacityPriceField, MegawattField, MoneyField, PercentField, validate_year
from portal.workflow.models.records import LONGEST_TEXT

Answered = TypeVar("Answered")

NOT_NEGATIVE = [MinValueValidator(Decimal(0))]
A_SHARE = [*NOT_NEGATIVE, MaxValueValidator(Decimal(100))]


def _unanswered(label: str, hint: str) -> dict[str, Any]:
    return {"verbose_name": label, "help_text": hint, "null": True, "blank": True}


def line(label: str, hint: str = "", longest: int = 200) -> "models.CharField[str, str]":
    return models.CharField(label, help_text=hint, max_length=longest, blank=True)


def text(label: str, hint: str = "") -> "models.TextField[str, str]":
    return models.TextField(label, help_text=hint, blank=True, validators=[MaxLengthValidator(LONGEST_TEXT)])


def choice(label: str, choices: Any, hint: str = "") -> "models.CharField[str, str]":
    return models.CharField(label, help_text=hint, max_length=32, choices=choices, blank=True)


def yes_no(label: str, hint: str = "") -> "models.BooleanField[bool | None, bool | None]":
    return models.BooleanField(**_unanswered(label, hint))


def day(label: str, hint: str = "") -> "models.DateField[date | None, date | None]":
    return models.DateField(validators=[validate_year], **_unanswered(label, hint))


def count(label: str, hint: str = "", most: int = 999_999) -> "models.PositiveIntegerField[int | None, int | None]":
    return models.PositiveIntegerField(validators=[MaxValueValidator(most)], **_unanswered(label, hint))


def mw(label: str, hint: str = "") -> "MegawattField[Decimal | None, Decimal | None]":
    return MegawattField(validators=NOT_NEGATIVE, **_unanswered(f"{label} (MW)", hint))


def price(label: str, hint: str = "") -> "CapacityPriceField[Decimal | None, Decimal | None]":
    return CapacityPriceField(validators=NOT_NEGATIVE, **_unanswered(f"{label} ($/kW-month)", hint))


def dollars(label: str, hint: str = "", *, signed: bool = False) -> "MoneyField[Decimal | None, Decimal | None]":
    return MoneyField(validators=[] if signed else NOT_NEGATIVE, **_unanswered(f"{label} ($)", hint))


def percent(label: str, hint: str = "") -> "PercentField[Decimal | None, Decimal | None]":
    return PercentField(validators=A_SHARE, **_unanswered(f"{label} (%)", hint))


def given(answer: Answered | None) -> Answered:
    """An answer that the checks have already required."""
    assert answer is not None
    return answer
