"""What waits for whom: each person's steps, and the ISO's review queue."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.batches import Batch
from portal.dates import eastern_date
from portal.web.registry import MOST_OF_A_KIND, Many, Todo
from portal.workflow.definition import WORKFLOWS, Step, Workflow
from portal.workflow.models import WorkflowRecord

QUEUE_READERS = (Role.REVIEWER, Role.MARKET_MONITOR, Role.CREDIT, Role.AUDITOR)
_PAGE, _AT_FIRST = 50, 200
_BRIEF = ("pk", "state", "state_since", "assignee_id")


class QueueItem(NamedTuple):
    """Thousands may wait, so the record itself is read only for an item that is shown."""

    step: Step[Any]
    key: int
    since: datetime
    assignee_id: int | None
    now: datetime
    records: Batch[int, WorkflowRecord]

    @property
    def record(self) -> WorkflowRecord:
        return self.records[self.key]

    @property
    def action(self) -> str:
        return self.step.action

    @property
    def role(self) -> Role:
        return self.step.party.role

    @property
    def due(self) -> datetime | None:
        return self.step.due(self.record)

    @property
    def is_overdue(self) -> bool:
        return bool(self.due and self.due < self.now)

    @property
    def days_waiting(self) -> int:
        return (eastern_date(self.now) - eastern_date(self.since)).days


def _waiting_rows(workflow: Workflow[Any], steps: list[Step[Any]], user: User) -> Any:
    """Plain rows are several times as cheap as instances, whose properties `applies` may need."""
    if not steps:
        return []
    waiting = workflow.records.visible_to(user).filter(state__in={state for step in steps for state in step.states})
    waiting, read = waiting.order_by("state_since", "pk"), [field for step in steps for field in step.reads]
    return waiting.only(*_BRIEF[1:], *read) if read else waiting.values_list(*_BRIEF, named=True)


def _items(
    workflow: Workflow[Any], steps: list[Step[Any]], rows: list[Any], now: datetime, shown: int
) -> Iterator[QueueItem]:
    records: Batch[int, WorkflowRecord] = Batch(
        lambda keys: workflow.records.with_details().select_related("assignee").order_by().in_bulk(keys),
        [row.pk for row in rows],
        at_first=shown,
    )
    for row in rows:
        for step in steps:
            if row.state in step.states and step.is_waiting(records[row.pk] if step.needs_whole_record else row, now):
                yield QueueItem(step, row.pk, row.state_since, row.assignee_id, now, records)


def _first_and_then_the_rest(rows: Any) -> Iterator[list[Any]]:
    """A home page seldom reads past the first."""
    yield (first := list(rows[:_AT_FIRST]))
    if len(first) == _AT_FIRST:
        known = {row.pk for row in first}
        yield [row for row in rows if row.pk not in known]


def _is_left_to(user: User, step: Step[Any], record: WorkflowRecord) -> bool:
    """Unless a colleague in the same role has taken it."""
    taker = record.assignee
    return step.party.includes(user, record) and (
        taker is None or taker == user or not step.party.includes(taker, record)
    )


def waiting_for(user: User, now: datetime) -> Iterator[Todo | Many]:
    """For the home page: each step that is this user's."""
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
            for rows in _first_and_then_the_rest(_waiting_rows(workflow, steps, user))
            for item in _items(workflow, steps, rows, now, MOST_OF_A_KIND + 1)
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
    for workflow in WORKFLOWS:
        steps = [step for step in workflow.steps if not (step.party.company or step.is_optional)]
        items += _items(workflow, steps, list(_waiting_rows(workflow, steps, user)), now, _PAGE)
    if assigned:
        items = [item for item in items if item.assignee_id == {"me": user.pk, "nobody": None}[assigned]]
    return sorted(items, key=lambda item: item.since)
