"""A five-minute walk through the demo. Each stop signs the visitor in as someone, on the page that matters."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.urls import reverse

from auctions.forward.models import ForwardAuction
from demo.companies import SELLER, SPONSOR
from portal.dates import Month
from qualification.proposals.models import Proposal
from settlement.rules.items import Item
from settlement.runs.models import Line

SESSION_KEY = "tour_stop"


@dataclass(frozen=True)
class Stop:
    username: str
    title: str
    text: str
    url: Callable[[datetime], str]


def _first(records: Any, or_else: str) -> str:
    """An earlier visitor may have moved the record on."""
    record = records.first()
    return str(record.get_absolute_url()) if record else reverse(or_else)


def _costliest_scarcity(now: datetime) -> str:
    lines = Line.objects.filter(participant=SELLER, item=Item.PERFORMANCE_PAYMENT, run__previous=None)
    return _first(lines.exclude(run__issued_at=None).order_by("amount"), "billing:statements")


STOPS = (
    Stop(
        "sponsor",
        "Submit a project",
        "You sponsor a battery. Every rule is checked before you send it. Choose Submit, and get a receipt.",
        lambda now: _first(Proposal.objects.filter(company=SPONSOR, state=Proposal.State.DRAFT), "proposals:list"),
    ),
    Stop(
        "reviewer",
        "Review it",
        "You are now the ISO's reviewer, on the latest Show of Interest. Accept it, or ask for more.",
        lambda now: _first(
            Proposal.objects.filter(state=Proposal.State.INTEREST_SUBMITTED).order_by("-state_since"), "workflow:queue"
        ),
    ),
    Stop(
        "auction_manager",
        "Run an auction",
        "Open a round that ends at $10, skip to its end, and close it. Automatic bidders leave as the price falls.",
        lambda now: _first(ForwardAuction.objects.filter(state=ForwardAuction.State.RUNNING), "forward:list"),
    ),
    Stop(
        "trader",
        "Trade an obligation",
        "Choose a month and two resources, and try 9,999 MW. The limit and its tariff section show as you type.",
        lambda now: reverse("bilaterals:choose"),
    ),
    Stop(
        "settlements",
        "Settle a month",
        "Check what last month lacks, if anything. Start the run, and see that it sums to zero.",
        lambda now: reverse("runs:readiness", args=[Month.of(now).plus(-1)]),
    ),
    Stop(
        "trader",
        "Explain every cent",
        "This is one line of a past statement: its formula, its inputs, and each five-minute interval behind it.",
        _costliest_scarcity,
    ),
)
