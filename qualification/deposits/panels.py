from datetime import datetime

from portal.accounts.models import User
from portal.web.blocks import Panel
from portal.web.templatetags import figures
from qualification.deposits.amounts import deposit_for
from qualification.deposits.models import Deposit
from qualification.deposits.services import payment_terms
from qualification.proposals.models import Proposal


def describe(deposit: Deposit) -> str:
    if invoice := deposit.open_invoice:
        if (
            invoice.kind != invoice.Kind.FINAL
            and not deposit.project.proposals.filter(state__in=Proposal.LIVE).exists()
        ):
            return f"The project has ended, so {invoice} need not be paid. The ISO will invoice any costs instead."
        top_up = "A top-up is needed. " if invoice.kind == invoice.Kind.TOP_UP else ""
        due = f"{top_up}{invoice}, for {figures.money(invoice.amount)}, is due by {figures.eastern(invoice.due_at)}."
        return f"{due} {payment_terms(invoice)}"
    return f"{deposit.standing}. Its balance is {figures.money(deposit.balance)}."


def deposit_panel(proposal: Proposal, user: User, now: datetime) -> Panel | None:
    title, is_draft = "Cost reimbursement deposit", proposal.state == Proposal.State.DRAFT
    deposit = Deposit.objects.visible_to(user).filter(project=proposal.project_id).with_details().first()
    if deposit and not (is_draft and deposit.reconciled_at):
        return Panel(title, describe(deposit), links=[("Open the deposit", deposit.get_absolute_url())])
    if is_draft and proposal.summer_mw and not (proposal.is_remainder or proposal.skips_interest):
        amount = figures.money(deposit_for(proposal))
        return Panel(
            title, f"On these answers, you will be invoiced {amount}. What is not spent comes back (III.13.1.9.3.1)."
        )
    return None
