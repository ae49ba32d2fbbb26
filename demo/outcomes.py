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
    error = report_meter_error(peak_error_mw=Decimal(8), error="A mill was counted twice.", now=now, **about, **claim)
    move("settlements", error, "reject", "The two accounts are different sites.")

    for outcome, reason in (
        ("request_information", "No wire with this reference has come."),
        ("reject", "It was sent twice."),
    ):
        draft = start_instrument(actor=people["counterparty"], kind="cash", now=now)
        wire = {"amount": Decimal(50_000), "wire_reference": f"Top-up {draft.pk}"}
        edit_record(workflow_of(draft), draft, wire, actor=people["counterparty"], now=now)
        move("credit", move("counterparty", draft, "submit"), outcome, reason)
