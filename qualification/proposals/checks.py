"""What a Show of Interest must meet before it is submitted (III.13.1.1.2.1)."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.dates import show_day
from portal.market.models import Window
from portal.market.selectors import find_window, window_check
from portal.web.templatetags.figures import mw
from portal.workflow.answers import field_label
from portal.workflow.definition import Check
from qualification.proposals.models import FORM_FIELDS, Proposal

SITE_CONTROL = "site_control"
SMALLEST_MW = Decimal("0.1")  # III.13.1


def show_of_interest_window(proposal: Proposal) -> Window | None:
    return find_window(Window.Kind.SHOW_OF_INTEREST, proposal.period_id)


def submission_checks(proposal: Proposal, now: datetime) -> list[Check]:
    return [window_check(show_of_interest_window(proposal), now, "III.13.1.1.2.1"), *_content_checks(proposal)]


def resubmission_checks(proposal: Proposal, now: datetime) -> list[Check]:
    """An answer to the ISO's request may come after the window has closed."""
    return list(_content_checks(proposal))


def _content_checks(proposal: Proposal) -> Iterator[Check]:
    is_new = proposal.capacity_kind in ("", Proposal.CapacityKind.NEW)
    needed = [name for name in FORM_FIELDS if name != "asset_id" or not is_new]
    blank = [field_label(proposal, name) for name in needed if getattr(proposal, name) in (None, "")]
    yield Check.of(not blank, "Every question is answered", f"Still to answer: {'; '.join(blank)}", "III.13.1.1.2.1(a)")
    yield Check.of(
        any(document.kind == SITE_CONTROL for document in proposal.current_documents()),
        "A site control document is attached",
        "Attach a document that shows control of the site",
        "III.13.1.1.2.1(b)",
    )
    starts, ends = proposal.period.months[0].first_day, proposal.period.months[-1].last_day
    if until := proposal.site_control_until:
        yield Check.of(
            until >= ends,
            "The site is controlled for the whole period",
            f"Site control ends on {show_day(until)}, before the period does on {show_day(ends)}",
            "III.13.1.1.2.2.1",
        )
    if operating := proposal.commercial_operation_on:
        yield Check.of(
            operating <= starts,
            "Commercial operation is expected by the start of the period",
            f"Commercial operation on {show_day(operating)} is after the period starts on {show_day(starts)}",
            "III.13.1.1.2.2.2(h)",
        )
    if (capacity := proposal.capacity_mw) is not None:
        large_enough = capacity >= SMALLEST_MW
        relation = "meets" if large_enough else "is below"
        yield Check(large_enough, f"{mw(capacity)} MW {relation} the minimum size of {mw(SMALLEST_MW)} MW", "III.13.1")
        if is_new and (minimum := proposal.economic_minimum_mw or Decimal(0)) > capacity:
            text = f"The Economic Minimum Limit of {mw(minimum)} MW is above the capacity of {mw(capacity)} MW"
            yield Check(False, text, "III.13.1.1.2.1(a)")
