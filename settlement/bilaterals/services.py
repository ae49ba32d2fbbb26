from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import PermissionDenied
from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Conflict, Refusal
from portal.numbers import ZERO
from portal.workflow.definition import Move
from portal.workflow.services import create_by_move, lock, make_move
from portal.workflow.sweeps import logged
from portal.workflow.telling import tell
from settlement.bilaterals.checks import failing
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.models import Bilateral, Kind
from settlement.bilaterals.terms import EDITABLE, Terms
from settlement.bilaterals.workflow import BILATERALS, BOTH_SIDES, HELD

_AMOUNTS = frozenset({"mw", "schedule"})


def draft_bilateral(actor: User, terms: Terms, now: datetime) -> Bilateral:
    """The deal that these terms would make, unsaved and unchecked. It may still lack its MW."""
    actor.require_role(Role.MAINTAINER)
    _require_terms(terms, RULES[terms.kind].needs - _AMOUNTS)
    deal = RULES[terms.kind].draft(terms, actor, now)
    if not deal.sides_of(actor.organisation):
        whose = "the lead participant of one of the two resources" if deal.transferring else "one of the two parties"
        raise Refusal(f"Your company must be {whose} (III.13.5).")
    deal.kind, deal.submitter_transfers = terms.kind, deal.transferring_party == actor.organisation
    _set_amounts(deal, terms)
    return deal


def _require_terms(terms: Terms, needed: Collection[str]) -> None:
    rules, given, kind = RULES[terms.kind], terms.given(), Kind(terms.kind).value
    faults = dict.fromkeys(sorted(set(needed) - given), f"The kind “{kind}” needs this.")
    faults |= dict.fromkeys(sorted(given - rules.needs - rules.takes), f"The kind “{kind}” does not take this.")
    if faults:
        raise Refusal(faults)


def _set_amounts(deal: Bilateral, terms: Terms) -> None:
    if deal.kind != Kind.TERMINATION:
        deal.mw, deal.schedule = terms.mw, RULES[deal.kind].schedule(deal, terms.schedule)
    if deal.mw and deal.schedule:
        raise Refusal({"mw": "Give a fixed MW or a schedule, and not both."})
    deal.price, deal.reference = terms.price or ZERO, terms.reference  # zero is the default of III.13.5.1.1.2
    deal.clean_fields(exclude=[field.name for field in deal._meta.fields if field.name not in EDITABLE])


def require_amount(deal: Bilateral) -> None:
    if not (deal.has_amount or RULES[deal.kind].may_await_amount):
        raise Refusal({"schedule" if deal.kind == Kind.PERFORMANCE else "mw": "Give the MW to transfer."})


def enter_bilateral(
    *, actor: User, attested: bool, now: datetime, request_key: UUID | None = None, **terms: Any
) -> Bilateral:
    """The other arguments are those of `Terms`."""
    deal = draft_bilateral(actor, Terms(**terms), now)
    require_amount(deal)
    deal.request_key = request_key or uuid4()
    return create_by_move(BILATERALS, deal, "submit", actor=actor, attested=attested, now=now)


def apply_edit(deal: Bilateral, **changes: Any) -> Bilateral:
    """Changes the deal in memory. A fixed MW replaces a schedule, and the other way round."""
    terms = Terms(kind=deal.kind, price=deal.price, reference=deal.reference)
    if not changes.keys() & _AMOUNTS:
        terms = replace(terms, mw=deal.mw, schedule=deal.quantities() if deal.schedule else {})
    terms = replace(terms, **changes)
    _require_terms(terms, ())
    _set_amounts(deal, terms)
    return deal


def open_edit(user: User, deal: Bilateral, now: datetime) -> Move[Bilateral] | None:
    return next((move for move in BILATERALS.moves_for(user, deal, now) if move.is_edit), None)


@transaction.atomic
def edit_bilateral(
    *, actor: User, deal: Bilateral, attested: bool, now: datetime, version: int | None = None, **changes: Any
) -> Bilateral:
    """Whoever edits becomes the submitter. Terms that are as they were leave a confirmation standing."""
    deal = lock(deal)
    if not (actor.has_role(Role.MAINTAINER) and deal.sides_of(actor.organisation)):
        raise PermissionDenied(f"Only its two parties may edit {deal}.")
    if (move := open_edit(actor, deal, now)) is None:
        raise Conflict(f"{deal} can no longer be edited.")
    before = deal.answers()
    if apply_edit(deal, **changes).answers() == before:
        return deal
    require_amount(deal)
    deal.save()
    return make_move(BILATERALS, deal, move.name, actor=actor, attested=attested, version=version, now=now)


def review_held(now: datetime) -> None:
    """Checks each side that has put its name to a held deal, once its window opens (III.13.5.1.1.3(a))."""
    for deal in Bilateral.objects.filter(state__in=HELD, window__opens_at__lte=now).order_by("id"):
        with logged(f"the review of {deal}"), transaction.atomic():
            _review(lock(deal), now)


def _review(deal: Bilateral, now: datetime) -> None:
    signed = [deal.submitter, deal.counterparty] if deal.confirmed_at else [deal.submitter]
    deal.failed_checks = {company.pk: failed for company in signed if (failed := failing(deal, company, now))}
    deal.save()
    deal = make_move(BILATERALS, deal, "turn_down" if deal.failed_checks else "release", actor=None, now=now)
    for party in BOTH_SIDES[: len(set(signed))]:
        if failed := deal.failed_checks.get(party.organisation_id(deal)):
            tell([party], deal, None, subject=f"{deal}: why it failed", body="\n".join(failed), now=now)
