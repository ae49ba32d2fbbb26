"""The market's terms. Each page explains those that it uses."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Term(NamedTuple):
    name: str
    meaning: str
    section: str = ""
    also: Sequence[str] = ()

    @property
    def spellings(self) -> list[str]:
        return [self.name.lower(), *self.also]

    @property
    def pattern(self) -> str:
        """For Python and for JavaScript."""
        return rf"\b({'|'.join(self.spellings)})s?\b"


TERMS = [
    Term(name, **rest) for name, rest in tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")).items()
]


def terms_in(text: str) -> list[Term]:
    lower = text.lower()
    # Looking for the plain words first is many times as fast.
    return [term for term in TERMS if any(word in lower for word in term.spellings) and re.search(term.pattern, lower)]
