"""A workflow is a table of states, moves and who may make them. The services, the buttons and the API all read it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Generic, TypeVar

from portal.accounts.models import ISO, Organisation, User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.web.blocks import PanelSource
from portal.workflow.letters import Letter
from portal.workflow.models import WorkflowRecord
from portal.workflow.sections import Section

Record = TypeVar("Record", bound=WorkflowRecord)


@dataclass(frozen=True)
class Check:
    """One rule, applied to one record, in words that say why it passed or failed."""

    passed: bool
    text: str
    section: str = ""
    # The question whose answer would mend it. A draft's page links to that.
    question: str = field(default="", compare=False)

    @classmethod
    def of(cls, passed: bool, if_passed: str, if_failed: str, section: str = "") -> "Check":
        return cls(passed, if_passed if passed else if_failed, section)

    def about(self, question: str) -> "Check":
        return replace(self, question=question)

    def __str__(self) -> str:
        return f"{self.text} ({self.section})." if self.section else f"{self.text}."


def about(question: str, checks: Iterable[Check]) -> list[Check]:
    """Those that name a question of their own keep it."""
    return [check.about(check.question or question) for check in checks]


def require(checks: Iterable[Check]) -> None:
    if failed := [str(check) for check in checks if not check.passed]:
        raise Refusal(failed)


Checks = Callable[[Record, datetime], Iterable[Check]]
Effect = Callable[[Record, User | None, datetime], None]
Due = Callable[[Record], datetime | None]


@dataclass(frozen=True)
class Party(Generic[Record]):
    """The holders of a role at the company that a record names, or else at the ISO."""

    role: Role
    company: Callable[[Record], Organisation] | None = None

    def organisation_id(self, record: Record) -> str:
        return self.company(record).pk if self.company else ISO

    def includes(self, user: User, record: Record) -> bool:
        return user.has_role(self.role) and user.organisation_id == self.organisation_id(record)

    def name(self, record: Record) -> str:
        return self.company(record).name if self.company else f"ISO staff ({self.role.label.lower()})"


@dataclass(frozen=True)
class Move(Generic[Record]):
    name: str
    label: str
    # For the history and notices: "Approved".
    done: str
    sources: Collection[str]
    # A state, or one for each source. With none the record stays as it is, unless the effect moves it.
    target: str | Mapping[str, str] | None = None
    # Empty for a move that only the portal makes.
    by: Collection[Party[Record]] = ()
    notify: Collection[Party[Record]] = ()
    # Shown before the person commits.
    consequence: str = ""
    # A statement that the person must agree to.
    attestation: str = ""
    ends_badly: bool = False
    needs_reason: bool = False
    is_decision: bool = False
    is_submission: bool = False
    # It follows new answers, so the API makes it only for a PATCH.
    is_edit: bool = False
    # Whether this kind of record has the move at all.
    applies: Callable[[Record], bool] = lambda record: True
    # Whether the person must say which version they mean, since what they agree to has changed before.
    needs_version: Callable[[Record], bool] = lambda record: False
    # Questions that are answered with the move. The checks see the new answers.
    asks: Callable[[Record], Section | None] = lambda record: None
    suggests: Callable[[Record], Mapping[str, Any]] = lambda record: {}
    # After this moment a person's move is no longer offered, and the sweep makes the portal's.
    until: Due[Record] = lambda record: None
    # Locks whatever else the checks depend on.
    lock: Callable[[Record], object] | None = None
    checks: Checks[Record] = lambda record, now: []
    effect: Effect[Record] = lambda record, actor, now: None
    # A letter to keep with the record.
    letter: Callable[[Record], Letter] | None = None

    def is_open_to(self, user: User, record: Record) -> bool:
        return any(party.includes(user, record) for party in self.by)

    def is_possible(self, record: Record) -> bool:
        return record.state in self.sources and self.applies(record)

    def has_expired(self, record: Record, now: datetime) -> bool:
        return (until := self.until(record)) is not None and now > until

    def target_from(self, state: str) -> str:
        return self.target.get(state, state) if isinstance(self.target, Mapping) else self.target or state


def _never(record: object) -> None:
    return None


@dataclass(frozen=True)
class Step(Generic[Record]):
    """Something that a record in one of these states is waiting for."""

    states: Collection[str]
    party: Party[Record]
    action: str
    due: Due[Record] = _never
    applies: Callable[[Record], bool] | None = None
    # A chance rather than a duty, so it ends when it is due.
    is_optional: bool = False
    # Nothing waits for it before this moment.
    starts: Due[Record] | None = None
    # Another step takes over when this one is due.
    is_followed: bool = False
    # The record's own fields, where they are all that `applies` looks at. A long queue then reads only those.
    reads: Collection[str] = ()
    # Likewise for `due`, by which a long queue may be sorted. `period_id` gives it the period.
    due_reads: Collection[str] = ()

    @property
    def due_needs_whole_record(self) -> bool:
        return not (self.due is _never or self.due_reads)

    @cached_property
    def needs_whole_record(self) -> bool:
        return bool((self.applies and not self.reads) or self.starts or self.is_optional or self.is_followed)

    def is_waiting(self, record: Record, now: datetime) -> bool:
        if record.state not in self.states or (self.applies and not self.applies(record)):
            return False
        if self.starts and now < (self.starts(record) or now):
            return False
        return not ((self.is_optional or self.is_followed) and (due := self.due(record)) and now > due)


@dataclass(frozen=True)
class Workflow(Generic[Record]):
    model: type[Record]
    # The URL namespace of the record's pages.
    namespace: str
    moves: Collection[Move[Record]]
    steps: Sequence[Step[Record]]
    # Who may edit the answers and documents, in each state that allows it.
    editors: Mapping[str, Party[Record]] = field(default_factory=dict)
    # What the record's page shows besides its answers. A higher app adds to these four from its `hooks`.
    panels: list[PanelSource] = field(default_factory=list)
    added_checks: list[tuple[Collection[str], Checks[Record]]] = field(default_factory=list)
    added_effects: list[tuple[Collection[str], Effect[Record]]] = field(default_factory=list)
    # Run after every move, once the record is saved.
    afterwards: list[Effect[Record]] = field(default_factory=list)

    @property
    def records(self) -> Any:
        return self.model._default_manager.all()

    def move(self, name: str) -> Move[Record] | None:
        return next((move for move in self.moves if move.name == name), None)

    def moves_for(self, user: User, record: Record, now: datetime) -> list[Move[Record]]:
        from_here = (move for move in self.moves if record.state in move.sources)
        possible = (move for move in from_here if move.is_open_to(user, record) and move.is_possible(record))
        return [move for move in possible if not move.has_expired(record, now)]

    def checks_for(self, move: Move[Record], record: Record, now: datetime) -> list[Check]:
        sources = [move.checks, *(checks for names, checks in self.added_checks if move.name in names)]
        return [check for checks in sources for check in checks(record, now)]

    def effects_of(self, move: Move[Record]) -> list[Effect[Record]]:
        return [move.effect, *(effect for names, effect in self.added_effects if move.name in names)]

    def steps_for(self, record: Record, now: datetime) -> list[Step[Record]]:
        return [step for step in self.steps if step.is_waiting(record, now)]

    def is_editor(self, user: User, record: Record) -> bool:
        """Whether the user edits this record in any state. `may_edit` asks about its present one."""
        return any(party.includes(user, record) for party in self.editors.values())

    def may_edit(self, user: User, record: Record) -> bool:
        return record.state in self.editors and self.editors[record.state].includes(user, record)

    def parties(self) -> set[Party[Record]]:
        return {party for move in self.moves for party in move.by}

    def may_comment(self, user: User, record: Record) -> bool:
        return any(party.includes(user, record) for party in self.parties())


WORKFLOWS: list[Workflow[Any]] = []


def register_workflow(workflow: Workflow[Any]) -> None:
    """Puts its steps on home pages and in the review queue, and its deadlines in the sweep."""
    WORKFLOWS.append(workflow)
