"""What entering a file would do, item by item."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models

from portal.accounts.models import User
from portal.errors import Refusal
from portal.progress import tracked
from portal.web.templatetags import figures
from settlement.bilaterals.checks import failing, submitter_checks
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.models import Bilateral, Kind, schedule_key, show_when
from settlement.bilaterals.outlook import warnings
from settlement.bilaterals.services import draft_bilateral, require_amount
from settlement.bilaterals.terms import Terms
from settlement.bilaterals.timing import is_early, late_months, timing_checks
from settlement.bulk.edits import changes_to, checked_edit
from settlement.bulk.items import Item
from settlement.bulk.models import EnteredItem, Upload
from settlement.bulk.reading import MOST_ITEMS, read_items
from settlement.bulk.spreadsheet import AS_NEW

_PARTIES = ("kind", "transferring_party", "acquiring_party", "transferring", "acquiring", "zone", "reference")
# A contract that came without its MW is known again by these.
_IDENTITY = (*_PARTIES, "first_month", "last_month", "first_day", "last_day")


class Outcome(models.TextChoices):
    ENTER = "enter", "To enter"
    COMPLETE = "complete", "Gives the MW"
    CHANGE = "change", "To change"
    ENTERED = "entered", "Entered"
    UNCHANGED = "unchanged"
    NOT_TAKEN = "not_taken", "Not taken"
    FAULTY = "faulty"


@dataclass(frozen=True)
class Row:
    place: str
    outcome: Outcome
    in_words: str = ""
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The bilateral that it has made already, or that it edits.
    deal: Bilateral | None = None
    terms: Terms | None = None
    digest: str = ""
    edits: dict[str, Any] = field(default_factory=dict)

    @property
    def tone(self) -> str:
        plain = dict.fromkeys([Outcome.NOT_TAKEN, Outcome.UNCHANGED], "plain")
        return {Outcome.FAULTY: "bad", Outcome.ENTERED: "good", **plain}.get(self.outcome, "waiting")


@dataclass(frozen=True)
class Preview:
    upload: Upload
    rows: list[Row]
    warnings: list[str]

    @property
    def faulty(self) -> list[Row]:
        return [row for row in self.rows if row.outcome == Outcome.FAULTY]

    @property
    def to_enter(self) -> list[Row]:
        return [row for row in self.rows if row.outcome in (Outcome.ENTER, Outcome.COMPLETE, Outcome.CHANGE)]


def preview(upload: Upload, user: User, now: datetime) -> Preview:
    items, about_file = read_items(upload.name, bytes(upload.content), user)
    numbers = [item.number for item in items if item.number is not None]
    judge = _Judge(user, now, Bilateral.objects.visible_to(user).with_details().in_bulk(numbers))
    with Holdings.current().shared():
        return Preview(upload, [judge.row(item) for item in tracked(items, "Checking")], about_file)


def _canonical(terms: Terms) -> str:
    """The same text for the same terms, however a file spells them."""
    schedule = sorted((schedule_key(when), f"{mw:.3f}") for when, mw in terms.schedule.items() if mw)
    given_terms = {name: value for name, value in vars(terms).items() if value and name != "schedule"}
    texts = {name: f"{value:.3f}" if isinstance(value, Decimal) else str(value) for name, value in given_terms.items()}
    return repr([sorted(texts.items()), schedule])


def _faults(refusal: ValidationError, item: Item) -> list[str]:
    """The ISO's files have no columns, so a term's name would mean nothing there."""
    if item.is_contract:
        return list(refusal.messages)
    by_field = refusal.message_dict if hasattr(refusal, "error_dict") else {NON_FIELD_ERRORS: refusal.messages}
    return [
        text if name == NON_FIELD_ERRORS else f"{name}: {text}" for name, texts in by_field.items() for text in texts
    ]


class _Judge:
    def __init__(self, user: User, now: datetime, numbered: Mapping[int, Bilateral]) -> None:
        self.user, self.now, self.numbered = user, now, numbered
        self.edited = 0
        self.copies: Counter[str] = Counter()
        self.completed: list[int] = []
        # The deals that are rows of this same file, and so may overlap its other rows.
        self.own: list[int] = []
        # What the rows so far would change, were they all approved.
        self.changes: dict[Any, Decimal] = defaultdict(Decimal)

    def row(self, item: Item) -> Row:
        if item.not_taken:
            return Row(item.place, Outcome.NOT_TAKEN, item.not_taken)
        if item.terms is None:
            return Row(item.place, Outcome.FAULTY, faults=item.faults)
        if item.number is not None:
            return self._exported_row(item, item.terms, item.number)
        # Two rows alike in one file are two deals, and each is entered once.
        text = _canonical(item.terms)
        self.copies[text] += 1
        digest = hashlib.sha256(f"{text} {self.copies[text]}".encode()).hexdigest()
        visible = Bilateral.objects.visible_to(self.user).with_details()
        if made := visible.filter(pk__in=EnteredItem.objects.filter(digest=digest).values("deal")).first():
            self.own.append(made.pk)
            return Row(item.place, Outcome.ENTERED, made.in_words(), deal=made)
        try:
            deal = draft_bilateral(self.user, item.terms, self.now)
            require_amount(deal)
        except ValidationError as refusal:
            return Row(item.place, Outcome.FAULTY, faults=_faults(refusal, item))
        notes = [*item.notes, *self._notes(deal)]
        if self.copies[text] > 1:
            notes.append("An earlier row has the same terms. Each makes a bilateral.")
        if faults := [str(check) for check in submitter_checks(deal, self.now) if not check.passed]:
            return Row(item.place, Outcome.FAULTY, deal.in_words(), faults)
        if earlier := self._overlapped(deal):
            overlap = f"{earlier} has the same parties and reference, and part of this term."
            if deal.reference or deal.kind == Kind.PERFORMANCE:
                fault = f"{overlap} Edit that, or give this a reference of its own to make a second deal."
                return Row(item.place, Outcome.FAULTY, deal.in_words(), [fault])
            notes.append(f"{overlap} This is a second deal beside it.")
        notes += self._with_rows_above(deal)
        waiting = self._awaiting_mw(deal)
        outcome = Outcome.COMPLETE if waiting else Outcome.ENTER
        return Row(item.place, outcome, deal.in_words(), notes=notes, deal=waiting, terms=item.terms, digest=digest)

    def _exported_row(self, item: Item, terms: Terms, number: int) -> Row:
        if (deal := self.numbered.get(number)) is None:
            return Row(item.place, Outcome.FAULTY, faults=[f"bilateral: You have no bilateral {number}. {AS_NEW}"])
        try:
            if not (edits := changes_to(deal, terms)):
                return Row(item.place, Outcome.UNCHANGED, deal.in_words(), deal=deal)
            self.edited += 1
            if self.edited > MOST_ITEMS:
                raise Refusal(f"A file changes up to {MOST_ITEMS} bilaterals. Split it.")
            edited = checked_edit(deal, edits, item.version, self.user, self.now)
        except ValidationError as refusal:
            return Row(item.place, Outcome.FAULTY, faults=_faults(refusal, item), deal=deal)
        was = f"It is now {deal.summary()}{f', with the reference {deal.reference}' * bool(deal.reference)}."
        notes = [was, "The other side must confirm the new terms.", *self._notes(edited)]
        return Row(item.place, Outcome.CHANGE, edited.in_words(), notes=notes, deal=deal, edits=edits)

    def _notes(self, deal: Bilateral) -> list[str]:
        notes = [f"Reference: {deal.reference}."] if deal.reference else []
        if deal.schedule:
            amounts = (f"{show_when(when)}: {figures.mw(mw)} MW" for when, mw in deal.quantities().items())
            notes.append(f"{'; '.join(amounts)}.")
        if not deal.has_amount:
            notes.append("It has no MW yet. Give them on its page or in a later file, and it can then be confirmed.")
        if is_early(deal, self.now):
            failed = failing(deal, self.user.organisation, self.now)
            notes += [*map(str, timing_checks(deal, self.now)), *(f"It would fail today: {check}" for check in failed)]
        elif not deal.window and late_months(deal, self.now):
            notes += map(str, timing_checks(deal, self.now))
        return [*notes, *warnings(deal, self.user.organisation, self.now)]

    def _overlapped(self, deal: Bilateral) -> Bilateral | None:
        """A file that has grown or been corrected would otherwise bring the same MW again."""
        live = Bilateral.objects.filter(state__in=[*Bilateral.PENDING, Bilateral.State.APPROVED], period=deal.period)
        alike = live.filter(**{name: getattr(deal, name) for name in _PARTIES}).exclude(pk__in=self.own)
        moved = {when for when, mw in deal.quantities().items() if mw}
        return next((d for d in alike.with_details() if any(d.quantities().get(when) for when in moved)), None)

    def _with_rows_above(self, deal: Bilateral) -> list[str]:
        if not deal.has_amount or is_early(deal, self.now):
            return []
        changes = RULES[deal.kind].changes(deal)
        with Holdings.current().supposing(self.changes):
            shares_a_limit = not self.changes.keys().isdisjoint(changes)
            failed = failing(deal, self.user.organisation, self.now) if shares_a_limit else []
        if failed:
            return [f"If the rows above are approved, this one fails: {check}" for check in failed]
        for key, mw in changes.items():
            self.changes[key] += mw
        return []

    def _awaiting_mw(self, deal: Bilateral) -> Bilateral | None:
        alike = Bilateral.objects.filter(state=Bilateral.State.UNSCHEDULED, **{n: getattr(deal, n) for n in _IDENTITY})
        waiting = alike.exclude(pk__in=self.completed).order_by("id").first() if deal.has_amount else None
        if waiting:
            self.completed.append(waiting.pk)
        return waiting
