"""The qualification of 2027-28, whose auction starts on Monday 5 February 2024."""

from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from io import BytesIO
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from pypdf import PdfReader

from portal import clock
from portal.accounts.models import ISO
from portal.dates import eastern_date, eastern_time
from portal.market.models import Period
from portal.tables.sources import Sheet
from portal.workflow.definition import WORKFLOWS
from portal.workflow.documents import attach_document
from portal.workflow.sections import questions_in
from portal.workflow.services import edit_record, make_move
from portal.workflow.sweeps import run_sweeps
from qualification.assurance.models import Account
from qualification.assurance.services import record_wire, start_instrument
from qualification.delists.workflow import BID_STARTER
from qualification.deposits.services import record_payment
from qualification.existing import tables
from qualification.existing.loading import load_fleet
from qualification.existing.models import ExistingCapacity
from qualification.existing.services import compute_capacity, notify_capacity
from qualification.proposals.sections import INTEREST, PACKAGE
from qualification.proposals.services import start_proposal
from qualification.schedules.services import change_schedule, create_schedule

D = Decimal
KW = D("0.001")
START, END = date(2027, 6, 1), date(2028, 5, 31)
HEADINGS = {table.name: ",".join(table.names) for table in tables.TABLES}

# Wherever a rule has a limit that does not depend on the project's size, these sit exactly on it.
USUAL = {
    "load_zone": "ct",
    "address": "1 Marsh Road",
    "commercial_operation_on": START,
    "was_capacity_resource": False,
    "summer_mw": D(50),
    "winter_mw": D(50),
    "economic_minimum_mw": D(0),
    "technology": "storage",
    "equipment": "One battery",
    "queue_position": 7,
    "interconnection_status": "requested",
    "interconnection_point": "Marsh substation",
    "site_control_until": END,
    "contact_phone": "413-555-0100",
    "customer_status": "participant",
    "agreement_mw": D(1),
    "permits": [{"name": "Air permit", "agency": "The state", "applied_on": START, "approved_on": START}],
    "financing_amount": D(1000),
    "financing_sources": "Equity",
    "financing_on": START,
    "components": [{"name": "Inverter", "ordered_on": START, "delivered_on": START, "tested_on": START}],
    "construction_on": START,
    "commissioning_on": START,
    "wants_low_offer": False,
    "is_rationable": False,
    "later_periods": 0,
    "investment": D(10**9),
    "regulations": "The air rule",
    "shedding_plan": "It need not.",
    "interface": "new_york_ac",
    "backing": "control_area",
    "control_area": "New York",
    "intervening_areas": 0,
    "adds_transmission": False,
    "import_basis": "one_year",
    "contract_mw": D(50),
    "contract_starts_on": START,
    "contract_ends_on": END,
    "delivery_plan": "From two hydro stations.",
    "dispatch_zone": "Western CT",
    "measure": "energy_efficiency",
    "description": "Lighting",
    "facility_types": "Schools",
    "customer_classes": "Municipal",
    "retail_rules_allow": True,
    "first_in_service_on": date(2023, 6, 9),
    "measure_life_ends_on": START,
    "largest_site_mw": D("0.1"),
    "pnode": "4004",
    "estimates": [{"name": "Lamps", "by": "complete", "summer_mw": D(50), "winter_mw": D(50)}],
    "credit_contact": "Treasury desk",
    "experience": "Two programmes",
    "funding": "State funds",
    "precision_percent": D(10),
    "confidence_percent": D(80),
    "has_many_customers": False,
    "first_target_percent": D(40),
    "second_target_percent": D(40),
    # De-list bids. On 100 MW, $9,600,000 is $8 for each kW-month.
    "leaves_energy_market": False,
    "going_forward_cost": D(9_600_000),
    "peak_energy_rent": D(0),
    "risk_premium": D(0),
    "capital_expenditure": D(0),
    "age_years": 12,
    "scarcity_hours": 0,
    "balancing_percent": D(80),
    "performance_percent": D(80),
    "opportunity_cost": D(0),
    "has_common_costs": False,
    "discount_percent": D(10),
    "years": [{"operating_profit": D(-12_000_000), "capacity_price": 0, "capital_expenditure": 0, "terminal_value": 0}],
    "contract_basis": "cleared",
    "wire_reference": "W-1",
    "issuer": "Marsh Bank",
    "is_us_bank": True,
    "is_foreign": False,
    "expires_on": END,
    "explanation": "See the audit.",
    "works": [{"milestone": "Back in service", "due_on": START}],
}


def pairs(*points):
    return [{"price": D(price), "mw": D(mw)} for price, mw in points]


def sheets(**rows):
    files = {name: "\n".join([HEADINGS[name], *lines, ""]).encode() for name, lines in rows.items()}
    return [Sheet(name, f"{name}.csv", partial(bytes, content)) for name, content in files.items()]


def rated(code, summer, winter):
    """One figure for each season, or five: for 2018 to 2022."""
    return [
        f"{code},{season},{year}-{month}-01,{mw}"
        for season, month, figures in (("summer", "08", summer), ("winter", "02", winter))
        for year, mw in enumerate(figures if isinstance(figures, list) else [figures], 2018)
    ]


@contextmanager
def refused(*words):
    """Expects a refusal with one reason, in which each of these appears."""
    with pytest.raises(ValidationError) as refusal:
        yield
    [message] = refusal.value.messages
    assert [word for word in words if word not in message] == [], message


def letter_of(record):
    with record.documents.filter(kind="letter").last().file.open("rb") as file:
        return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(file.read())).pages).split())


def fresh(record):
    return type(record).objects.get(pk=record.pk)


class Cycle:
    # Tests of financial assurance turn this off, and post their own.
    posts_collateral = True

    def __init__(self, world, time_machine):
        self.world, self.time_machine = world, time_machine
        world.add_person("monitor", ISO, "market_monitor")
        world.add_person("manager", ISO, "auction_manager")
        world.add_person("utility", "LOAD", "maintainer")
        self.schedule("2027-28", date(2024, 2, 5))

    def schedule(self, period, auction_on, **new):
        create_schedule(actor=self.world.manager, period=period, auction_on=auction_on, now=clock.now(), **new)
        self.period = Period.objects.get(pk=period)
        self.set(inflation_percent=D(0), requirement_mw=D(1000), cone=D("7.5"))

    def next_period(self):
        self.schedule("2028-29", date(2025, 2, 3), starting_price=D(14), peak_forecast_mw=D(20000))

    def set(self, **figures):
        change_schedule(actor=self.world.manager, schedule=self.period.schedule, answers=figures, now=clock.now())
        self.period = fresh(self.period)

    def constrain(self, **zones):
        """Each keyword is a Load Zone that becomes a Capacity Zone of that kind."""
        self.set(
            zones=[{"name": place.upper(), "kind": kind, "limit_mw": D(500)} for place, kind in zones.items()],
            placements=[{"location": place, "zone": place.upper()} for place in zones],
        )

    def at(self, when, seconds=0):
        """Moves the clock to a moment, to noon on a day, or to a date of the schedule."""
        if isinstance(when, str):
            when = self.period.deadline(when)
        elif type(when) is date:
            when = eastern_time(when, 12)
        self.time_machine.move_to(when + timedelta(seconds=seconds), tick=False)

    def sweep(self):
        run_sweeps(clock.now())

    def move(self, record, name, who="seller", reason="", **answers):
        options = {"actor": getattr(self.world, who), "reason": reason, "attested": True, "answers": answers}
        return make_move(self.workflow(record), record, name, now=clock.now(), **options)

    def workflow(self, record):
        return next(workflow for workflow in WORKFLOWS if isinstance(record, workflow.model))

    def fill(self, record, stage="", who="seller", documents=True, **answers):
        """Gives these answers, the usual ones to the stage's other questions, and the documents that it needs."""
        workflow, actor, given = self.workflow(record), getattr(self.world, who), {}
        while True:
            sections = [section for section in record.open_sections() if section.stage == stage]
            needed = {name for section in sections for name in section.questions if name not in section.optional}
            usual = {name: USUAL[name] for name in needed & USUAL.keys()}
            own = {name: answers[name] for name in questions_in(record.open_sections()) if name in answers}
            if (wanted := usual | own) == given:
                break
            record, given = edit_record(workflow, record, wanted, actor=actor, now=clock.now()), wanted
        assert answers.keys() <= given.keys()
        for kind in (k for s in sections for k in s.documents if documents and k not in s.optional):
            file = ContentFile(f"%PDF the signed {kind}".encode(), name=f"{kind}.pdf")
            attach_document(workflow, record, actor=actor, kind=kind, file=file, now=clock.now())
        return fresh(record)

    def draft(self, kind="generator", name="Quillwort Storage", who="seller", **answers):
        actor = getattr(self.world, who)
        draft = start_proposal(actor=actor, name=name, period=self.period, kind=kind, now=clock.now())
        return self.fill(draft, INTEREST, who, **answers)

    def interest(self, kind="generator", who="seller", **answers):
        return self.move(self.draft(kind, who=who, **answers), "submit", who)

    def pay(self, proposal):
        deposit = proposal.project.deposits.first()
        amount, day = deposit.open_invoice.amount, eastern_date(clock.now())
        record_payment(actor=self.world.credit, deposit=deposit, amount=amount, day=day, now=clock.now())
        return proposal

    def package(self, proposal=None, who="seller", **answers):
        proposal = self.fill(proposal or self.pay(self.interest()), PACKAGE, who, **answers)
        return self.move(proposal, "submit_package", who)

    def instrument(self, kind, amount=1000, who="seller", **answers):
        draft = start_instrument(actor=getattr(self.world, who), kind=kind, now=clock.now())
        rating = {"sp_rating": "A-"} if kind in ("letter", "guaranty") else {}
        return self.fill(draft, who=who, amount=D(amount), **{**rating, **answers})

    def wire(self, amount, company="GEN"):
        options = {"amount": D(amount), "wire_reference": str(uuid4()), "now": clock.now()}
        return record_wire(actor=self.world.credit, account=Account.objects.get_or_create(pk=company)[0], **options)

    def qualify(self, proposal):
        if self.posts_collateral:
            self.wire(10**8, proposal.company_id)
        if proposal.needs_analysis:
            self.move(proposal, "record_finding", "reviewer", deliverable_mw=proposal.summer_mw)
        if proposal.is_import and not proposal.wants_low_offer:
            self.move(proposal, "review_offer", "monitor", monitor_explanation="In order")
        return self.move(proposal, "qualify", "reviewer")

    def qualified(self, kind="generator", package=None, who="seller", **answers):
        return self.qualify(self.package(self.pay(self.interest(kind, who, **answers)), who, **(package or {})))

    def clear(self, proposal, mw, move="record_result"):
        return self.move(proposal, move, "manager", cleared_mw=D(mw), clearing_price=D(4))

    def load(self, **rows):
        return load_fleet(sheets(**rows), actor=self.world.reviewer, now=clock.now())

    def compute(self):
        options = {"actor": self.world.reviewer, "period": self.period, "now": clock.now()}
        compute_capacity(**options)
        notify_capacity(**options)

    def existing(self, summer=100, winter=110, unit="A,Alder Station,GEN,generator,ct", **rows):
        code = unit.split(",")[0]
        self.load(**{"fleet": [unit], "ratings": rated(code, summer, winter), **rows})
        self.compute()
        return ExistingCapacity.objects.get(code=code, period=self.period)

    def start(self, starter, entry, kind="", who="seller", **answers):
        draft = starter.start(actor=getattr(self.world, who), entry=fresh(entry), kind=kind, now=clock.now())
        return self.fill(draft, who=who, **answers)

    def submit(self, starter, entry, kind="", who="seller", **answers):
        return self.move(self.start(starter, entry, kind, who, **answers), "submit", who)

    def bid(self, entry, kind, *points, **answers):
        return self.submit(BID_STARTER, entry, kind, **({"pairs": pairs(*points)} if points else {}), **answers)
