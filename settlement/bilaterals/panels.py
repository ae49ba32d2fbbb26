from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.web.blocks import Panel
from settlement.bilaterals.kinds.load import months_in_force
from settlement.bilaterals.models import SUPPLY_KINDS, Bilateral, Kind, show_months
from settlement.bilaterals.outlook import position_grids
from settlement.bilaterals.timing import last_correction
from settlement.bilaterals.zones import zone_effects, zone_grid


def position_panel(deal: Bilateral, user: User, now: datetime) -> Panel | None:
    grids = position_grids(deal, deal.sides_of(user.organisation)) if deal.state in Bilateral.PENDING else []
    return Panel("Your position", "The other side does not see this.", grids=grids) if grids else None


def zone_panel(deal: Bilateral, user: User, now: datetime) -> Panel | None:
    if not (user.organisation.is_iso and deal.state == Bilateral.State.CONFIRMED and deal.kind in SUPPLY_KINDS):
        return None
    grid = zone_grid(zone_effects([deal]))
    text = "Of this deal alone. The queue has every deal in the order of confirmation, which decides between them."
    return Panel(grid.title, text, grids=[grid], links=[("Open the queue", reverse("bilaterals:queue"))])


def resettlement_panel(deal: Bilateral, user: User, now: datetime) -> Panel | None:
    late = list(map(Month, deal.resettled_months))
    text = f"It came too late for the initial settlement of {show_months(late)}, so is not on those statements."
    return Panel("Resettlement", text) if late else None


def termination_panel(deal: Bilateral, user: User, now: datetime) -> Panel | None:
    title = "Early termination"
    if deal.ends:
        text = f"This ends {deal.ends} before {deal.first_month.name}, and hands its remaining months back."
        return Panel(title, text, links=[(str(deal.ends), deal.ends.get_absolute_url())])
    if (deal.kind, deal.state) != (Kind.LOAD, Bilateral.State.APPROVED):
        return None
    links = [(f"{end}: {end.get_state_display()}", end.get_absolute_url()) for end in deal.terminations.all()]
    may_end = user.has_role(Role.MAINTAINER) and any(now <= last_correction(m) for m in months_in_force(deal))
    if may_end:
        links.append(("End it early", reverse("bilaterals:terminate", args=[deal.pk])))
    ended_from = deal.ended_from()
    text = f"It has no effect from {ended_from.name} on." if ended_from else "Either side may propose an earlier end."
    return Panel(title, text, links=links) if links else None
