from dataclasses import dataclass, field

from settlement.bilaterals.terms import Terms


@dataclass
class Item:
    """One bilateral as a file gives it. It has terms, or faults, or belongs to another market."""

    place: str
    terms: Terms | None = None
    faults: list[str] = field(default_factory=list)
    not_taken: str = ""
    is_contract: bool = False
    # From an export: the bilateral that it stands for, and that one's version then.
    number: int | None = None
    version: int | None = None
    notes: list[str] = field(default_factory=list)
