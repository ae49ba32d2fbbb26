"""What a lead participant sends about one of its entries: a request, a de-list bid or an offer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar, Generic, TypeVar
from uuid import UUID

from django.db import models

from portal.accounts.models import User
from portal.errors import Refusal
from portal.workflow.definition import Check, Checks, require
from portal.workflow.services import start_draft
from portal.workflow.submissions import Submission
from qualification.entries.models import Entry
from qualification.entries.panels import acts_for
from qualification.entries.services import require_lead


class AboutEntry(Submission):
    DETAILS: ClassVar[Sequence[str]] = ("entry",)

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="%(class)s_set", editable=False)

    class Meta(Submission.Meta):
        abstract = True

    def summary(self) -> str:
        return f"Resource {self.entry.code} in {self.period_id}, from {self.company}"

    def siblings(self) -> "models.QuerySet[Any]":
        return type(self)._default_manager.filter(entry=self.entry_id).exclude(pk=self.pk)


About = TypeVar("About", bound=AboutEntry)


@dataclass(frozen=True)
class Starter(Generic[About]):
    """Starts drafts of one model, where `checks` say that such a draft could be submitted at all."""

    model: type[About]
    checks: Checks[About]
    kinds: Mapping[str, str] = field(default_factory=dict)

    def _draft(self, entry: Entry, kind: str) -> About:
        return self.model(entry=entry, company=entry.company, period=entry.period, **({"kind": kind} if kind else {}))

    def _is_open(self, entry: Entry, kind: str, now: datetime) -> bool:
        return all(check.passed for check in self.checks(self._draft(entry, kind), now))

    def open_kinds(self, entry: Entry, now: datetime) -> dict[str, str]:
        return {kind: label for kind, label in self.kinds.items() if self._is_open(entry, kind, now)}

    def is_open_to(self, user: User, entry: Entry, now: datetime) -> bool:
        return acts_for(user, entry) and any(self._is_open(entry, kind, now) for kind in self.kinds or [""])

    def start(
        self, *, actor: User, entry: Entry, now: datetime, kind: str = "", request_key: UUID | None = None
    ) -> About:
        require_lead(actor, entry)
        if kind not in (self.kinds or [""]):
            raise Refusal({"kind": f"Choose one of: {', '.join(self.kinds)}." if self.kinds else "Leave this out."})
        draft = self._draft(entry, kind)
        require(self.checks(draft, now))
        return start_draft(draft, actor=actor, now=now, request_key=request_key)


def standing_check(entry: Entry, section: str) -> Check:
    state = entry.get_state_display().lower()
    return Check.of(entry.is_standing, f"{entry.name} is {state}", f"{entry.name} is not qualified: {state}", section)
