from collections import defaultdict
from datetime import datetime
from decimal import Decimal

from django.urls import reverse

from portal.accounts.models import User
from portal.web.blocks import Grid, Panel
from portal.web.templatetags.figures import day, eastern, money
from portal.workflow.answers import section_answers, titled
from qualification.assurance.blocks import blocks_paid_by
from qualification.assurance.chart import outlook_chart
from qualification.assurance.checks import free_collateral
from qualification.assurance.models import Account, Instrument
from qualification.assurance.position import Position
from qualification.assurance.services import PROFILE
from qualification.assurance.steps import Step, as_steps
from qualification.monitoring.models import Commitment


def outlook_in_words(position: Position) -> str:
    now = f"{money(position.required())} is required, and {money(position.posted())} is posted."
    if (shortfall := position.first_shortfall()) is None:
        return f"{now} That covers everything that is known to be coming."
    when = "now" if shortfall.at == position.now else f"by {eastern(shortfall.at)}"
    return f"{now} {money(shortfall.amount)} more is needed {when}."


def _steps_grid(title: str, steps: list[Step], position: Position) -> Grid:
    rows = [
        [eastern(at), f"{subject}. {why}", money(change), money(position.required(at)), money(position.posted(at))]
        for at, change, subject, why in steps
    ]
    return Grid(title, ["When", "Why", "Change", "Then required", "Then posted"], rows, [2, 3, 4])


def account_panels(account: Account, now: datetime) -> list[Panel]:
    position = Position(account.pk, now)
    ahead = sorted(step for step in (*position.requirements, *position.collateral) if step.at > now)
    past = [step for step in position.requirements if step.at <= now]
    by_subject: dict[str, Decimal] = defaultdict(Decimal)
    for step in past:
        by_subject[step.subject] += step.change
    required = [[subject, money(amount)] for subject, amount in by_subject.items() if amount]
    held = [
        [
            f"{holding.get_kind_display()} from {holding.issuer}" if holding else "Cash",
            day(holding.expires_on) if holding and holding.expires_on else "",
            money(amount),
        ]
        for holding, amount in position.in_force().items()
    ]
    ledger = [[eastern(move.at), str(move), money(move.amount)] for move in reversed(position.movements)]
    return [
        Panel(
            "Outlook",
            outlook_in_words(position),
            grids=[_steps_grid("What is coming", ahead, position)] if ahead else [],
            figure=outlook_chart(position),
        ),
        Panel(
            "Today",
            grids=[
                Grid("Required", ["For", "Amount"], required, [1]),
                Grid("Posted", ["Holding", "Last day", "Amount"], held, [2]),
            ],
            answers=[
                *titled("Today", {"Free to return": money(free_collateral(position))}),
                *section_answers(account, [PROFILE]),
            ],
        ),
        Panel(
            "History",
            grids=[
                _steps_grid("Requirements", past[::-1], position),
                Grid("Collateral ledger", ["When", "Entry", "Amount"], ledger, [2]),
            ],
        ),
    ]


def position_panel(instrument: Instrument, user: User, now: datetime) -> Panel:
    position = Position(instrument.company_id, now)
    text = f"{outlook_in_words(position)} {money(free_collateral(position))} is free to return."
    return Panel(
        "The company's position", text, links=[("See each step", reverse("assurance:detail", args=[position.company]))]
    )


def collateral_panel(commitment: Commitment, user: User, now: datetime) -> Panel | None:
    """Only what its own sponsor posts."""
    blocks = [block for block in blocks_paid_by(commitment.company_id) if commitment.proposal in block.members]
    steps = sorted(step for block in blocks for step in as_steps(block.subject, block.terms(now).levels()))
    rows = [[day(step.at), step.why, money(step.change)] for step in steps]
    forfeits = commitment.forfeits.filter(participant=commitment.company_id)
    lost = titled("", {f"Forfeited, for load in {forfeit.zone}": money(forfeit.amount) for forfeit in forfeits})
    return (
        Panel("Collateral", answers=lost, grids=[Grid("Collateral", ["When", "Why", "Change"], rows, [2])])
        if rows
        else None
    )
