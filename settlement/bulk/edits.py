"""What an exported row, sent back, changes in the bilateral whose number it has."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from datetime import datetime
from typing import Any

from portal.accounts.models import User
from portal.errors import Refusal
from portal.numbers import ZERO
from portal.tables.schema import LONGEST_ID
from portal.tables.values import guard_formula, parse_id
from settlement.bilaterals.checks import party_checks
from settlement.bilaterals.models import Bilateral, Kind
from settlement.bilaterals.services import apply_edit, open_edit, require_amount
from settlement.bilaterals.terms import EDITABLE, Terms
from settlement.bulk.exporting import fixed_terms
from settlement.bulk.spreadsheet import AS_NEW


def changes_to(deal: Bilateral, terms: Terms) -> dict[str, Any]:
    """As `edit_bilateral` takes them, and none for a row that is as it was exported."""
    terms, held = _over_whole_term(deal, terms), Terms(**fixed_terms(deal))
    if moved := [name for name, value in vars(terms).items() if name not in EDITABLE and value != getattr(held, name)]:
        only = "An edit changes only the MW, the price and the reference."
        raise Refusal(f"This differs from {deal} in {' and '.join(moved)}. {only} {AS_NEW}")
    changes: dict[str, Any] = {}
    if (terms.mw, terms.schedule) != _amounts(deal):
        if not (terms.mw or any(terms.schedule.values())):
            raise Refusal({"mw": f"Give the MW to transfer. To end {deal}, withdraw it on its page."})
        changes |= {"mw": terms.mw, "schedule": terms.schedule}
    if (terms.price or ZERO) != deal.price:
        changes["price"] = terms.price
    if terms.reference != _as_read(deal.reference):
        changes["reference"] = terms.reference
    return changes


def _as_read(reference: str) -> str:
    """The reader closes up spaces, and takes 12.0 for 12."""
    with suppress(ValueError):
        return parse_id(guard_formula(reference), LONGEST_ID)
    return reference


def _amounts(deal: Bilateral) -> tuple[object, object]:
    if deal.kind == Kind.TERMINATION:  # its MW are those of the deal that it ends
        return None, {}
    return deal.mw, {when: mw for when, mw in deal.quantities().items() if mw and deal.schedule}


def _over_whole_term(deal: Bilateral, terms: Terms) -> Terms:
    """A schedule has no row for a month without MW, so its rows do not show where its term starts and ends."""
    if deal.kind != Kind.LOAD or not (terms.first_month and terms.last_month):
        return terms
    if deal.schedule and terms.mw:
        terms = replace(terms, mw=None, schedule=dict.fromkeys(terms.first_month.through(terms.last_month), terms.mw))
    return replace(terms, first_month=deal.first_month, last_month=deal.last_month) if terms.schedule else terms


def checked_edit(deal: Bilateral, changes: dict[str, Any], version: int | None, user: User, now: datetime) -> Bilateral:
    """The deal as the edit would leave it, unsaved."""
    if open_edit(user, deal, now) is None:
        state = deal.get_state_display()
        raise Refusal(f"{deal} can no longer be edited ({state}), and this differs from it. Restore or remove the row.")
    if version is None:
        raise Refusal(f"To edit {deal}, give the version that its export has. {AS_NEW}")
    if version != deal.version:
        raise Refusal(f"{deal} has changed since this file was exported. Export it again, and edit that.")
    edited = apply_edit(copy(deal), **changes)
    require_amount(edited)
    if failed := [str(check) for check in party_checks(edited, user.organisation, now) if not check.passed]:
        raise Refusal(failed)
    return edited
