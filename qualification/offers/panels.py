from datetime import datetime
from typing import Any

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.web.blocks import Grid, Panel
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from qualification.entries.models import Entry
from qualification.entries.panels import links_to
from qualification.entries.submissions import Starter
from qualification.offers.capacity import fca_capacity, winter_shares
from qualification.offers.models import Composite, SelfSupply
from qualification.offers.services import LAST_CHANGES, fcm_deposit
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER


def final_panel(entry: Entry, user: User, now: datetime) -> Panel | None:
    if not entry.is_standing:
        return None
    mw, working = fca_capacity(entry)
    text, links = "As things stand. It is final once composite offers and self-supply close (III.13.1.5.A).", []
    if entry.fca_mw is not None and entry.fca_notified_at:
        text = f"Notified as {figures.mw(entry.fca_mw)} MW on {figures.day(entry.fca_notified_at)} (III.13.1.5.A)."
    if (
        mw != entry.fca_mw
        and user.has_role(Role.REVIEWER)
        and all(entry.period.has_passed(kind, now) for kind in LAST_CHANGES)
    ):
        links.append(("Notify the figures that have changed", reverse("offers:notify", args=[entry.period_id])))
    deposit = fcm_deposit(entry, mw)
    answers = titled("", {"FCM Deposit, at $2 per kW": figures.money(deposit) if deposit else ""})
    return Panel("FCA Qualified Capacity", text, answers, [working], links)


def offers_panel(entry: Entry, user: User, now: datetime) -> Panel | None:
    starts: dict[tuple[str, str], Starter[Any]] = {
        ("Start a composite offer", "composites:start"): COMPOSITE_STARTER,
        ("Designate self-supply", "self_supply:start"): SELF_SUPPLY_STARTER,
    }
    links = [
        *(
            (label, reverse(route, args=[entry.pk]))
            for (label, route), starter in starts.items()
            if starter.is_open_to(user, entry, now)
        ),
        *links_to(Composite, entry, user, fields=("entry", "winter_entry")),
        *links_to(SelfSupply, entry, user),
    ]
    return Panel("Composite offers and self-supply", links=links) if links else None


def share_panel(composite: Composite, user: User, now: datetime) -> Panel | None:
    if (share := winter_shares(composite.entry).get(composite)) is None:
        return None
    rows = [[month.name, figures.mw(mw)] for month, mw in share.items()]
    note = "Cover beyond what the offer needs is cut pro rata (III.13.1.5(c))."
    return Panel(
        "What the winter resource supplies",
        grids=[Grid("What the winter resource supplies", ["Month", "MW"], rows, [1], note)],
    )
