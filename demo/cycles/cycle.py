"""Acts out one period's qualification, through the services that people use."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.core.files.base import ContentFile

from demo.market import NORTH, SOUTHEAST
from portal.accounts.models import User
from portal.dates import eastern_date
from portal.market.calendar import BusinessCalendar
from portal.market.models import Period, Window
from portal.vocabulary import ZoneKind
from portal.workflow.definition import WORKFLOWS, Workflow
from portal.workflow.documents import attach_document
from portal.workflow.questions import given
from portal.workflow.services import edit_record, make_move
from portal.workflow.sweeps import run_sweeps
from qualification.assurance.services import start_instrument
from qualification.deposits.services import record_payment
from qualification.entries.models import Entry
from qualification.entries.submissions import Starter
from qualification.existing.services import compute_capacity, notify_capacity
from qualification.proposals.models import Proposal
from qualification.proposals.services import start_proposal
from qualification.schedules.services import change_schedule, create_schedule
from settlement.runs.schedule import start_due_runs

LOAD_ZONES = {NORTH: ("me", "nh", "vt"), SOUTHEAST: ("sema", "ri", "nema")}

_TRIGGERS = {
    "combined_cycle": "7.856",
    "combustion_turbine": "6.503",
    "onshore_wind": "11.025",
    "solar": "9.100",
    "storage": "8.200",
    "energy_efficiency": "0",
    "load_management": "1.008",
    "import": "9.000",
}
_FIGURES = {
    "construction_cost_index": Decimal("1.62"),
    "inflation_percent": Decimal("2.1"),
    "cone": Decimal("7.5"),
    "requirement_mw": Decimal(6400),
    "trigger_prices": [{"offer_type": kind, "price": Decimal(price)} for kind, price in _TRIGGERS.items()],
    "zones": [
        {"name": NORTH, "kind": ZoneKind.EXPORT, "limit_mw": Decimal(1200)},
        {"name": SOUTHEAST, "kind": ZoneKind.IMPORT, "limit_mw": Decimal(2000)},
    ],
    "placements": [{"location": place, "zone": zone} for zone, places in LOAD_ZONES.items() for place in places],
    "interface_limits": [{"name": "North-South", "limit_mw": Decimal(2725)}],
    "lines": [{"name": "Wexcombe to Tern Neck 345 kV", "status": "proposed"}],
}


def pairs(*points: tuple[str, str | Decimal]) -> list[dict[str, Decimal]]:
    return [{"price": Decimal(price), "mw": Decimal(mw)} for price, mw in points]


class Cycle:
    def __init__(self, people: Mapping[str, User], period: str, auction_on: date, now: datetime) -> None:
        self.people, self.now, actor = people, now, people["auction_manager"]
        auction_on = BusinessCalendar().on_or_before(auction_on)
        schedule = create_schedule(actor=actor, period=period, auction_on=auction_on, now=now)
        change_schedule(actor=actor, schedule=schedule, answers=_FIGURES, now=now)
        self.period = Period.objects.get(pk=period)

    def go_to(self, kind: Window.Kind, days: int = 0) -> None:
        """To that many days after a date, and a few hours short of its time of day."""
        self.now = given(self.period.deadline(kind)) + timedelta(days=days, hours=-6)

    def sweep(self) -> None:
        run_sweeps(self.now, without=start_due_runs)  # the seed settles its own months

    def notify_existing(self) -> None:
        compute_capacity(actor=self.people["reviewer"], period=self.period, now=self.now)
        notify_capacity(actor=self.people["reviewer"], period=self.period, now=self.now)

    def entry(self, who: str, suffix: str, position: int = 0) -> Entry:
        own = Entry.objects.filter(company=self.people[who].organisation, period=self.period, name__endswith=suffix)
        entry: Entry = own.order_by("code")[position]
        return entry

    def move(self, who: str, record: Any, name: str, reason: str = "", **answers: Any) -> Any:
        options: dict[str, Any] = {"reason": reason, "attested": True, "answers": answers}
        return make_move(workflow_of(record), record, name, actor=self.people[who], now=self.now, **options)

    def fill(self, who: str, record: Any, answers: Mapping[str, Any], stage: str = "") -> Any:
        """Gives these answers, and attaches every document that the stage needs."""
        workflow, actor = workflow_of(record), self.people[who]
        record = edit_record(workflow, record, answers, actor=actor, now=self.now)
        attached = {document.kind for document in record.current_documents()}
        for section in (section for section in record.open_sections() if section.stage == stage):
            for kind in sorted(set(section.documents) - set(section.optional) - attached):
                text = f"An invented document for {record}: {record.document_kinds()[kind].lower()}.\n"
                file = ContentFile(text.encode(), name=f"{kind.replace('_', '-')}.txt")
                attach_document(workflow, record, actor=actor, kind=kind, file=file, now=self.now)
        return record

    def submit(self, who: str, starter: Starter[Any], entry: Entry, kind: str = "", **answers: Any) -> Any:
        draft = starter.start(actor=self.people[who], entry=entry, kind=kind, now=self.now)
        return self.move(who, self.fill(who, draft, answers), "submit")

    def draft(self, name: str, kind: str, who: str = "sponsor") -> Proposal:
        return start_proposal(actor=self.people[who], name=name, period=self.period, kind=kind, now=self.now)

    def post(self, who: str, kind: str, **answers: Any) -> Any:
        draft = start_instrument(actor=self.people[who], kind=kind, now=self.now)
        return self.move("credit", self.move(who, self.fill(who, draft, answers), "submit"), "accept")

    def pay(self, proposal: Proposal) -> None:
        for deposit in proposal.project.deposits.all():
            if invoice := deposit.open_invoice:
                credit, day = self.people["credit"], eastern_date(self.now)
                record_payment(actor=credit, deposit=deposit, amount=invoice.amount, day=day, now=self.now)


def workflow_of(record: Any) -> Workflow[Any]:
    return next(workflow for workflow in WORKFLOWS if isinstance(record, workflow.model))
