"""A deposit in words, for its page and its statements."""

from itertools import accumulate

from portal.web.blocks import Grid, stored_grids
from portal.web.templatetags import figures
from portal.workflow.letters import Letter, letter_pdf
from qualification.deposits.models import CostStatement, Deposit


def ledger_grid(deposit: Deposit) -> Grid:
    movements = list(deposit.movements.all())
    rows = [
        [
            figures.day(line.day),
            f"{line.get_kind_display()}: {line.note}",
            figures.money(line.amount),
            figures.money(balance),
        ]
        for line, balance in zip(movements, accumulate(line.amount for line in movements), strict=True)
    ]
    note = f"Paid {figures.money(deposit.paid)}, against costs of {figures.money(deposit.costs)}."
    return Grid("Ledger", ["Date", "Item", "Amount", "Balance"], rows, [2, 3], note)


def invoice_grid(deposit: Deposit) -> Grid:
    rows = [
        [
            f"{invoice}: {invoice.get_kind_display().lower()}",
            figures.money(invoice.amount),
            figures.eastern(invoice.due_at),
            invoice.get_state_display(),
        ]
        for invoice in deposit.invoices.all()
    ]
    return Grid("Invoices", ["Invoice", "Amount", "Due", "State"], rows, [1])


def statement_pdf(statement: CostStatement) -> bytes:
    project = statement.deposit.project
    preamble = (
        f"{statement.deposit}, of {project.company} (III.13.1.9.3)\nIssued {figures.eastern(statement.issued_at)}"
    )
    return letter_pdf(Letter(statement.title, grids=stored_grids(statement.grids)), preamble)
