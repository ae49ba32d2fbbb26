"""A workflow is a table of states, moves and who may make them. The services, the buttons and the API all read it."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Generic, TypeVar

from django.db.models import QuerySet

from portal.accounts.models import ISO, Organisation, User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.workflow.models import WorkflowRecord

Record = TypeVar("Record", bound=WorkflowRecord)


@dataclass(frozen=True)
class Check:
    """One rule, applied to one record, in words that say why it passed or failed."""

    passed: bool
    text: str
    section: str = ""

    @classmethod
    def of(cls, passed: bool, if_passed: str, if_failed: str, section: str = "") -> "Check":
        return cls(passed, if_passed if passed else if_failed, section)

    def __str__(self) -> str:
        return f"{self.text} ({self.section})." if self.section else f"{self.text}."


def require(checks: Iterable[Check]) -> None:
    if failed := [str(check) for check in checks if not check.passed]:
        raise Refusal(failed)


@dataclass(frozen=True)
class Party(Generic[Record]):
    """The holders of a role at the company that a record names, or else at the ISO."""

    role: Role
    company: Callable[[Record], Organisation] | None = None

    def organisation_id(self, record: Record) -> str:
        return self.company(record).pk if self.company else ISO

    def includes(self, user: User, record: Record) -> bool:
        return user.has_role(self.role) and user.organisation_id == self.organisation_id(record)

    def people(self, record: Record) -> QuerySet[User]:
        people: QuerySet[User] = User.objects.with_role(self.role).filter(organisation=self.organisation_id(record))
        return people

    def name(self, record: Record) -> str:
        return self.company(record).name if self.company else f"ISO staff ({self.role.label.lower()})"


@dataclass(frozen=True)
class Move(Generic[Record]):
    name: str
    label: str
    # For the history and notices: "Approved".
    done: str
    sources: Collection[str]
    target: str
    # Empty for a move that only the portal makes, when a deadline passes.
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
    # Locks whatever else the checks depend on.
    lock: Callable[[Record], object] = lambda record: None
    checks: Callable[[Record, datetime], list[Check]] = lambda record, now: []
    effect: Callable[[Record, User | None, datetime], None] = lambda record, actor, now: None

    def is_open_to(self, user: User, record: Record) -> bool:
        return any(party.includes(user, record) for party in self.by)


@dataclass(frozen=True)
class Step(Generic[Record]):
    """What a record in some state is waiting for."""

    party: Party[Record]
    action: str
    due: Callable[[Record], datetime | None] = lambda record: None


@dataclass(frozen=True)
class Workflow(Generic[Record]):
    model: type[Record]
    # The URL namespace of the record's pages.
    namespace: str
    moves: Collection[Move[Record]]
    # A state with no step is final.
    steps: Mapping[str, Step[Record]]
    # Who may edit the answers and documents, in each state that allows it.
    editors: Mapping[str, Party[Record]] = field(default_factory=dict)
    document_kinds: Mapping[str, str] = field(default_factory=dict)

    @property
    def records(self) -> Any:
        return self.model._default_manager.all()

    def move(self, name: str) -> Move[Record] | None:
        return next((move for move in self.moves if move.name == name), None)

    def moves_for(self, user: User, record: Record) -> list[Move[Record]]:
        return [move for move in self.moves if record.state in move.sources and move.is_open_to(user, record)]

    def is_editor(self, user: User, record: Record) -> bool:
        """Whether the user edits this record in any state. `may_edit` asks about its present one."""
        return any(party.includes(user, record) for party in self.editors.values())

    def may_edit(self, user: User, record: Record) -> bool:
        return record.state in self.editors and self.editors[record.state].includes(user, record)

    def parties(self) -> set[Party[Record]]:
        return {party for move in self.moves for party in move.by}

    def may_comment(self, user: User, record: Record) -> bool:
        return any(party.includes(user, record) for party in self.parties())
