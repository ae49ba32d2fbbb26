from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.web.blocks import Panel
from settlement.bilaterals.checks import failing
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds.load import months_in_force
from settlement.bilaterals.models import SUPPLY_KINDS, Bilateral, Kind, show_months
from settlement.bilaterals.outlook import position_grids, warnings
from settlement.bilaterals.review import ReviewQueue
from settlement.bilaterals.zones import zone_effects, zone_grid
from settlement.runs.dates import last_correction


def position_panel(deal: Bilateral, user: User, now: datetime) -> Panel | None:
    company, title = user.organisation, "Your position"
    if failed := deal.failed_checks.get(company.pk):
        return Panel("Why it failed on your side", " ".join(failed))
    if deal.state not in Bilateral.PENDING or not (sides := deal.sides_of(company)):
        return None
    with Holdings().shared():
        doubts = [
            *(f"As things stand it fails: {f}" for f in failing(deal, company, now)),
            *warnings(deal, company, now),
        ]
        return Panel(title, "The other side does not see this.", grids=position_grids(deal, sides), warnings=doubts)


def review_panel(deal: Bilateral, user: User, now: datetime) -> Panel | None:
    if not (user.organisation.is_iso and deal.state == Bilateral.State.CONFIRMED):
        return None
    in_turn = [check for check in ReviewQueue(now, grouped=False).checks_of(deal) if not check.passed]
    return Panel(
        "In the queue",
        "Deals are approved in the order of confirmation (III.13.5.1.1.3(b)).",
        grids=[zone_grid(zone_effects([deal]))] if deal.kind in SUPPLY_KINDS else [],
        links=[("Open the queue", reverse("bilaterals:queue"))],
        warnings=[f"In its turn, after those confirmed before it, it fails: {check}" for check in in_turn],
    )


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
