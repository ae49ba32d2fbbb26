"""Qualification deposits and their refunds, each on the first statement after it arises (III.13.1.9.3)."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from portal.dates import Month, show_time
from qualification.deposits.models import Deposit, Invoice, Movement
from settlement.billing.models import Adjustment

Kind = Adjustment.Kind


def deposit_adjustments(month: Month, now: datetime) -> Iterator[Adjustment]:
    billed = Adjustment.objects.filter(kind__in=[Kind.DEPOSIT_INVOICE, Kind.DEPOSIT_REFUND])
    seen = set(billed.values_list("source_url", flat=True))

    def adjustment(deposit: Deposit, part: str, **fields: Any) -> Iterator[Adjustment]:
        if (url := f"{deposit.get_absolute_url()}#{part}") not in seen:
            owner = {"participant_id": deposit.project.company_id, "source_url": url}
            yield Adjustment(not_before=month, created_at=now, **owner, **fields)

    owed = Invoice.objects.filter(state__in=[Invoice.State.DUE, Invoice.State.PAID], issued_at__lte=now)
    for invoice in owed.select_related("deposit__project").order_by("id"):
        state = "It is paid." if invoice.state == Invoice.State.PAID else f"It is due by {show_time(invoice.due_at)}."
        yield from adjustment(
            invoice.deposit,
            f"invoice-{invoice.pk}",
            kind=Kind.DEPOSIT_INVOICE,
            month=Month.of(invoice.issued_at),
            amount=-invoice.amount,
            description=f"{invoice} for {invoice.deposit.project}: {invoice.get_kind_display().lower()}",
            worked=f"This has an invoice and a due date of its own, so is not in the statement's amount due. {state}",
        )
    void = Invoice.objects.filter(state__in=[Invoice.State.MISSED, Invoice.State.CANCELLED])
    for invoice in void.select_related("deposit__project").order_by("id"):
        if f"{invoice.deposit.get_absolute_url()}#invoice-{invoice.pk}" in seen:
            yield from adjustment(
                invoice.deposit,
                f"void-{invoice.pk}",
                kind=Kind.DEPOSIT_INVOICE,
                month=Month.of(invoice.issued_at),
                amount=invoice.amount,
                description=f"{invoice} for {invoice.deposit.project} is no longer owed",
            )
    for refund in Movement.objects.filter(kind=Movement.Kind.REFUND).select_related("deposit__project"):
        yield from adjustment(
            refund.deposit,
            "refund",
            kind=Kind.DEPOSIT_REFUND,
            month=Month.of(refund.day),
            amount=-refund.amount,
            description=f"Refund of the deposit for {refund.deposit.project}",
            worked="What was paid, less the ISO's costs, with interest. The deposit's final statement has each figure.",
        )
