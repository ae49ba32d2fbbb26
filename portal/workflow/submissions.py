"""What a company drafts and sends to the ISO, and the moves that all such records have."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import Q

from portal.accounts.models import Organisation, User
from portal.accounts.roles import QUALIFICATION_STAFF, Role
from portal.market.models import Period, shared_periods
from portal.workflow.answers import section_answers
from portal.workflow.definition import Checks, Due, Move, Party
from portal.workflow.models import Answer, WorkflowRecord

COMPANY = Party[Any](Role.MAINTAINER, lambda record: record.company)
REVIEWER = Party[Any](Role.REVIEWER)
MONITOR = Party[Any](Role.MARKET_MONITOR)


class CompanyRecordQuerySet(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        visible = self.filter(user.may_read(*self.model.READ_BY, staff=self.model.STAFF))
        is_sent_or_own = Q(submitted_at__isnull=False) | Q(company=user.organisation_id)
        return visible if user.has_role(Role.AUDITOR) else visible.filter(is_sent_or_own)

    def with_details(self) -> Self:
        return self.select_related("company", *self.model.DETAILS)


class CompanyRecord(WorkflowRecord):
    # The fields that name the companies that may read it, and the staff who may.
    READ_BY: ClassVar[Sequence[str]] = ("company",)
    STAFF: ClassVar[tuple[Role, ...]] = QUALIFICATION_STAFF
    # The relations that its name and summary use.
    DETAILS: ClassVar[Sequence[str]] = ()

    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+", editable=False)
    submitted_at = models.DateTimeField(null=True, blank=True, editable=False)

    objects = CompanyRecordQuerySet.as_manager()

    class Meta:
        abstract = True
        ordering = ["-id"]

    def answers(self) -> list[Answer]:
        return section_answers(self, self.sections())

    def note_submission(self, now: datetime) -> None:
        self.submitted_at = self.submitted_at or now


class SubmissionQuerySet(CompanyRecordQuerySet):
    def with_details(self) -> Self:
        return super().with_details().prefetch_related(shared_periods())


class Submission(CompanyRecord):
    period = models.ForeignKey(Period, models.PROTECT, related_name="+", editable=False)

    objects: ClassVar = SubmissionQuerySet.as_manager()

    class Meta(CompanyRecord.Meta):
        abstract = True


def lock_period(record: Submission) -> None:
    """For a move whose checks count the period's other records."""
    Period.objects.lock(record.period_id)


def state_field(states: type[models.TextChoices]) -> "models.CharField[str, str]":
    return models.CharField(max_length=24, choices=states, default=states.values[0], db_index=True, editable=False)


def submit(to: Collection[Party[Any]], checks: Checks[Any], **options: Any) -> Move[Any]:
    usual: dict[str, Any] = {
        "name": "submit",
        "label": "Submit",
        "done": "Submitted",
        "sources": ["draft"],
        "target": "submitted",
        "consequence": "Your answers and documents are frozen as a revision, and you get a receipt.",
    }
    return Move(by=[COMPANY], notify=to, is_submission=True, checks=checks, **{**usual, **options})


def resubmit(returns: Mapping[str, str], to: Collection[Party[Any]], checks: Checks[Any], **options: Any) -> Move[Any]:
    words = {"name": "resubmit", "label": "Submit again", "done": "Submitted again"}
    consequence = "The ISO will see what changed since your last revision."
    return submit(to, checks, sources=returns, target=returns, consequence=consequence, **words, **options)


def ask_for_more(reopens: Mapping[str, str], by: Collection[Party[Any]], **options: Any) -> Move[Any]:
    return Move(
        "request_information",
        "Ask for more",
        "More information requested",
        reopens,
        reopens,
        by=by,
        notify=[COMPANY],
        consequence="Say what you need. The company can then edit its answers and submit again.",
        needs_reason=True,
        is_decision=True,
        **options,
    )


def accept(by: Collection[Party[Any]], **options: Any) -> Move[Any]:
    return Move(
        "accept", "Accept", "Accepted", ["submitted"], "accepted", by=by, notify=[COMPANY], is_decision=True, **options
    )


def reject(sources: Collection[str], by: Collection[Party[Any]], **options: Any) -> Move[Any]:
    kind: dict[str, Any] = {"ends_badly": True, "needs_reason": True, "is_decision": True, "notify": [COMPANY]}
    return Move("reject", "Reject", "Rejected", sources, "rejected", by=by, **kind, **options)


def withdraw(sources: Collection[str], to: Collection[Party[Any]], **options: Any) -> Move[Any]:
    usual: dict[str, Any] = {"by": [COMPANY], "consequence": "This cannot be undone."}
    return Move(
        "withdraw", "Withdraw", "Withdrawn", sources, "withdrawn", notify=to, ends_badly=True, **usual | options
    )


def lapse(sources: Collection[str], until: Due[Any], **options: Any) -> Move[Any]:
    usual: dict[str, Any] = {"notify": [COMPANY]}
    return Move("lapse", "Lapse", "Lapsed at its deadline", sources, "lapsed", until=until, **usual | options)


DISCARD = Move[Any](
    "discard",
    "Discard",
    "Discarded",
    ["draft"],
    "discarded",
    by=[COMPANY],
    consequence="The ISO has not seen this draft. You can start another while there is time.",
    ends_badly=True,
)
