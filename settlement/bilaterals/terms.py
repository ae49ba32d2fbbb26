"""What a company asks for, as a form, an API call or a row of a file gives it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal

from portal.dates import Month
from settlement.bilaterals.models import Kind, When

# An edit may change these. Other parties or another term make another bilateral.
EDITABLE = ("mw", "schedule", "price", "reference")


@dataclass(frozen=True, kw_only=True)
class Terms:
    kind: str = Kind.MONTHLY
    transferring_resource: str = ""
    acquiring_resource: str = ""
    transferring_participant: str = ""
    acquiring_participant: str = ""
    zone: str = ""
    ends: int | None = None

    month: Month | None = None
    period: str = ""
    season: str = ""
    first_month: Month | None = None
    last_month: Month | None = None
    first_day: date | None = None
    last_day: date | None = None

    mw: Decimal | None = None
    schedule: Mapping[When, Decimal] = field(default_factory=dict)
    price: Decimal | None = None
    reference: str = ""
    covers_project: bool = False

    def given(self) -> set[str]:
        """The names of those that are not blank. A price of zero is the default, so counts as blank."""
        named = {term.name for term in fields(self) if getattr(self, term.name)}
        return named - {"kind", "reference"} | ({"mw"} if self.mw is not None else set())
