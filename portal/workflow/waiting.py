"""What waits for whom: each person's steps, and the ISO's review queue."""

from collections.abc import Callable, Collection, Iterator
from datetime import datetime
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import ISO, User
from portal.accounts.roles import Role
from portal.accounts.selectors import prepared_for_reader
from portal.batches import Batch
from portal.dates import eastern_date
from portal.market.models import Period
from portal.prepared import prepared
from portal.web.registry import MOST_OF_A_KIND, Many, Todo
from portal.workflow.definition import WORKFLOWS, Step, Workflow
from portal.workflow.models import WorkflowRecord
from portal.workflow.submissions import Submission

QUEUE_READERS = (Role.REVIEWER, Role.MARKET_MONITOR, Role.CREDIT, Role.AUDITOR)
_PAGE, _AT_FIRST = 50, 30


class QueueItem(NamedTuple):
    """Thousands may wait, so the record itself is read only for an item that is shown."""

    step: Step[Any]
    key: int
    since: datetime
    assignee_id: int | None
    now: datetime
    records: Batch[int, WorkflowRecord]
    # With only the fields that its workflow's steps say they read.
    outline: WorkflowRecord
    name_of: Callable[[int], str]

    @property
    def record(self) -> WorkflowRecord:
        return self.records[self.key]

    @property
    def assignee(self) -> str | None:
        return self.name_of(self.assignee_id) if self.assignee_id else None

    @property
    def action(self) -> str:
        return self.step.action

    @property
    def role(self) -> Role:
        return self.step.party.role

    @property
    def due(self) -> datetime | None:
        return self.step.due(self.record if self.step.due_needs_whole_record else self.outline)

    @property
    def is_overdue(self) -> bool:
        return bool(self.due and self.due < self.now)

    @property
    def days_waiting(self) -> int:
        return (eastern_date(self.now) - eastern_date(self.since)).days


def read_together(items: list[QueueItem]) -> list[QueueItem]:
    """For a page of a queue, in any order: one query for each kind of record."""
    for records in {item.records for item in items}:
        records.read(item.key for item in items if item.records is records)
    return items


@prepared_for_reader
def _waiting_rows(
    user: User, *, model: Any, states: frozenset[str], fields: tuple[str, ...], most: int | None
) -> QuerySet[Any]:
    waiting: QuerySet[Any] = model._default_manager.visible_to(user).filter(state__in=sorted(states))
    return waiting.order_by("state_since", "pk").values_list("pk", "state_since", "assignee_id", *fields)[:most]


@prepared
def _whole_records(keys: Collection[int], *, model: Any) -> QuerySet[Any]:
    records: QuerySet[Any] = model._default_manager.with_details()
    return records.prefetch_related(None).filter(pk__in=keys).order_by()


@prepared
def _periods(key: str) -> QuerySet[Period]:
    periods: QuerySet[Period] = Period.objects.select_related("schedule")
    return periods.filter(pk=key)


class _Reading:
    """One look at what waits. The records of every workflow share their periods, whose dates are then read once."""

    def __init__(self, user: User, now: datetime) -> None:
        self._user, self._now = user, now
        self._period = cache(lambda key: _periods(key)[0])

    @cached_property
    def _staff(self) -> dict[int, User]:
        return {person.pk: person for person in User.objects.filter(organisation=ISO).with_roles()}

    def _name_of(self, assignee_id: int) -> str:
        return self._staff[assignee_id].name

    def items(
        self, workflow: Workflow[Any], steps: list[Step[Any]], *, shown: int, at_first: int | None = None
    ) -> Iterator[QueueItem]:
        """`shown` records are read together. Rows past `at_first` are read only if the caller gets that far."""
        if not steps:
            return
        fields = ("state", *dict.fromkeys(field for step in steps for field in (*step.reads, *step.due_reads)))
        states = frozenset(state for step in steps for state in step.states)
        read = partial(_waiting_rows, self._user, model=workflow.model, states=states, fields=fields)
        yield from self._items(workflow, steps, fields, first := read(most=at_first), shown)
        if len(first) == at_first:
            known = {row[0] for row in first}
            yield from self._items(workflow, steps, fields, [r for r in read(most=None) if r[0] not in known], shown)

    def _items(
        self, workflow: Workflow[Any], steps: list[Step[Any]], fields: tuple[str, ...], rows: list[Any], shown: int
    ) -> Iterator[QueueItem]:
        records = Batch(partial(self._records, workflow), [row[0] for row in rows], at_first=shown)

        @cache
        def possible_steps(values: tuple[Any, ...]) -> list[tuple[Step[Any], WorkflowRecord]]:
            outline = self._outline(workflow, dict(zip(fields, values, strict=True)))
            in_state = (step for step in steps if outline.state in step.states)
            return [
                (step, outline) for step in in_state if step.needs_whole_record or step.is_waiting(outline, self._now)
            ]

        for row in rows:
            for step, outline in possible_steps(row[3:]):
                if not step.needs_whole_record or step.is_waiting(records[row[0]], self._now):
                    yield QueueItem(step, row[0], row[1], row[2], self._now, records, outline, self._name_of)

    def _outline(self, workflow: Workflow[Any], known: dict[str, Any]) -> WorkflowRecord:
        """To read any other field of it is an error."""
        names = [field.attname for field in workflow.model._meta.concrete_fields if field.attname in known]
        outline: WorkflowRecord = workflow.model.from_db(None, names, [known[name] for name in names])
        if isinstance(outline, Submission) and "period_id" in known:
            outline.period = self._period(outline.period_id)
        return outline

    def _records(self, workflow: Workflow[Any], keys: set[int]) -> dict[int, WorkflowRecord]:
        records = _whole_records(keys, model=workflow.model)
        for record in (record for record in records if isinstance(record, Submission)):
            record.period = self._period(record.period_id)
        for record in (record for record in records if record.assignee_id):
            record.assignee = self._staff[record.assignee_id]
        return {record.pk: record for record in records}


def _is_left_to(user: User, step: Step[Any], record: WorkflowRecord) -> bool:
    """Unless a colleague in the same role has taken it."""
    taker = record.assignee
    return step.party.includes(user, record) and (
        taker is None or taker == user or not step.party.includes(taker, record)
    )


def waiting_for(user: User, now: datetime) -> Iterator[Todo | Many]:
    """For the home page: each step that is this user's."""
    reading = _Reading(user, now)
    for workflow in WORKFLOWS:
        steps = [step for step in workflow.steps if user.has_role(step.party.role)]
        todos = (
            Todo(
                f"{item.record}: {item.record.summary()}",
                item.record.get_absolute_url(),
                item.action,
                item.due,
                item.step.is_optional,
            )
            for item in reading.items(workflow, steps, shown=MOST_OF_A_KIND + 1, at_first=_AT_FIRST)
            if _is_left_to(user, item.step, item.record)
        )
        if user.organisation.is_iso:
            more = f"More {workflow.model._meta.verbose_name_plural}"
            yield Many(todos, Todo(more, reverse(f"{workflow.namespace}:list"), "Find them in the list"))
        else:
            yield from todos


def review_queue(user: User, now: datetime, assigned: str = "") -> list[QueueItem]:
    """Whatever waits for any of the ISO's staff, as far as this user may see it, with the longest wait first."""
    user.require_role(*QUEUE_READERS)
    items: list[QueueItem] = []
    reading = _Reading(user, now)
    for workflow in WORKFLOWS:
        steps = [step for step in workflow.steps if not (step.party.company or step.is_optional)]
        items += reading.items(workflow, steps, shown=_PAGE)
    if assigned:
        items = [item for item in items if item.assignee_id == {"me": user.pk, "nobody": None}[assigned]]
    return sorted(items, key=lambda item: item.since)
