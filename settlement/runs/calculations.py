"""Questions that need the whole market settled. A job answers each, and the answer is kept for whoever asked."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Max

from portal import clock
from portal.accounts.models import User
from portal.errors import Conflict
from portal.market.models import Period
from portal.memory import without_cycle_collection
from portal.web.blocks import Panel
from portal.workflow.jobs import job_handler, require_latest_attempt, start_job
from portal.workflow.models import AuditEntry, Job
from settlement.runs.models import Calculation


class Answer(NamedTuple):
    # As the API gives it.
    result: Any
    panel: Panel | None = None


Work = Callable[[Calculation, datetime], Answer]


@dataclass(frozen=True)
class Calculator:
    """One kind of question. Its subject is a month, or a run's ID."""

    kind: str
    reads_the_market: bool = True

    def latest(self, user: User, subject: object, *, with_result: bool = False) -> Calculation | None:
        own = Calculation.objects.visible_to(user).filter(kind=self.kind, subject=str(subject)).select_related("job")
        found: Calculation | None = (own if with_result else own.defer("result")).first()
        return found

    @transaction.atomic
    def start(
        self, actor: User, subject: object, *, title: str, url: str, now: datetime, question: Mapping[str, Any] = {}
    ) -> Calculation:
        """It replaces the earlier answer. A person has one of a kind under way, so nobody fills the queue."""
        User.objects.select_for_update(no_key=True).get(pk=actor.pk)
        own = Calculation.objects.visible_to(actor).filter(kind=self.kind)
        under_way: Calculation | None = own.filter(job__in=Job.objects.unfinished()).first()
        if under_way and (under_way.subject, under_way.question) == (str(subject), question):
            return under_way
        if under_way:
            raise Conflict(f"“{under_way}” is still being worked out. Ask again when it has ended.")
        own.filter(subject=str(subject)).delete()
        job = start_job(self.kind, actor=actor, title=title, next_url=url, now=now)
        return Calculation.objects.create(
            asked_by=actor, kind=self.kind, subject=str(subject), question=question, job=job
        )

    def answered_by(self, work: Work) -> Work:
        @job_handler(self.kind, sends_notice=False)
        @without_cycle_collection()
        def calculate(job: Job) -> str:
            job.report(10, "Reading the market")
            last_change, now = _last_change() if self.reads_the_market else None, clock.now()
            answer = work(job.calculation, now)
            with transaction.atomic():
                Calculation.objects.filter(job=job).update(
                    read_at=now,
                    last_change=last_change,
                    result=answer.result,
                    stored_panel=answer.panel and asdict(answer.panel),
                )
                require_latest_attempt()
            return "It is worked out."  # no figures, since staff may read this

        return work


def _last_change() -> int:
    """It waits for writes under way, whose entries could otherwise commit later with lower numbers."""
    last: int = AuditEntry.objects.aggregate(last=Max("pk", default=0))["last"]
    for period in Period.objects.values_list("pk", flat=True):
        with transaction.atomic():  # one at a time, so that a busy period holds up no other
            Period.objects.lock(period)
    return last
