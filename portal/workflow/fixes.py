"""Where in a draft each failed check is mended."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from portal.workflow.definition import Check
from portal.workflow.sections import Section


@dataclass(frozen=True)
class LinkedCheck(Check):
    place: str = ""
    url: str = ""


def _linked(check: Check, sections: Sequence[Section], url_of: Callable[[Section], str]) -> Check:
    for section in () if check.passed else sections:
        is_asked = check.question in section.questions
        if is_asked or check.question in section.documents:
            url = url_of(section) + (f"#field-{check.question}" if is_asked else "")
            return LinkedCheck(check.passed, check.text, check.section, place=section.title, url=url)
    return check


def with_links(checks: Iterable[Check], sections: Sequence[Section], url_of: Callable[[Section], str]) -> list[Check]:
    """`sections` are those that the reader may edit now."""
    return [_linked(check, sections, url_of) for check in checks]
