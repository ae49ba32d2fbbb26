"""Records that were sent back, refused or given up, so that the demo shows more than what went well."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from demo.companies import BUYER
from demo.cycles.cycle import workflow_of
from portal.accounts.models import User
from portal.dates import Month
from portal.workflow.services import edit_record, make_move
from qualification.assurance.services import start_instrument
from qualification.sponsors.models import Registration
from qualification.sponsors.services import admit, refuse, register
from settlement.billing.models import Statement
from settlement.disputes.models import MeterError
from settlement.disputes.services import open_dispute, report_meter_error


def seed(people: Mapping[str, User], now: datetime) -> None:
    def move(who: str, record: Any, name: str, reason: str = "") -> Any:
        return make_move(workflow_of(record), record, name, actor=people[who], reason=reason, attested=True, now=now)

    claim: dict[str, Any] = {"actor": people["counterparty"], "contact": "Billing desk, counterparty@example.com"}
    lines = Statement.objects.get(participant=BUYER, month=Month.of(now).plus(-2)).lines.order_by("-amount")
    queried, rejected, withdrawn = (
        open_dispute(line=line, amount=Decimal(900), error="We expected a higher price.", now=now, **claim)
        for line in lines[:3]
    )
    move("settlements", queried, "request_information", "Which auction's price did you expect?")
    move("settlements", rejected, "reject", "The line has the price at which the resource cleared.")
    move("counterparty", withdrawn, "withdraw", "Our own spreadsheet was wrong.")

    about: dict[str, Any] = {"month": Month.of(now).plus(-5), "data": MeterError.Data.PEAK, "is_telemetry": False}
    claim |= {"actor": people["load"], "contact": "Billing desk, load@example.com"}
    for fault, outcome, reason in (
        ("A mill was counted twice.", "reject", "The two accounts are different sites."),
        ("A college has closed.", "request_information", "On which day did its service end?"),
        ("A quarry's tag was misread.", "uphold", "The meter reader confirms it."),
    ):
        error = report_meter_error(peak_error_mw=Decimal(8), error=fault, now=now, **about, **claim)
        move("settlements", error, outcome, reason)

    contact = {"address": "12 Mill Race, Wexcombe", "contact_name": "Projects desk", "phone": "413-555-0163"}
    for name, email in (("Łódź Énergie LLC", "lodz@example.com"), ("Instant Megawatts", "instant@example.com")):
        register(name=name, email=email, about="A solar farm with a battery.", now=now, **contact)
    refused, admitted = Registration.objects.all()[:2]
    admit(actor=people["reviewer"], registration=admitted, code="700305", now=now)
    refuse(actor=people["reviewer"], registration=refused, reason="No company of this name is on record.", now=now)

    for outcome, reason in (
        ("request_information", "No wire with this reference has come."),
        ("reject", "It was sent twice."),
    ):
        draft = start_instrument(actor=people["counterparty"], kind="cash", now=now)
        wire = {"amount": Decimal(50_000), "wire_reference": f"Top-up {draft.pk}"}
        edit_record(workflow_of(draft), draft, wire, actor=people["counterparty"], now=now)
        move("credit", move("counterparty", draft, "submit"), outcome, reason)
