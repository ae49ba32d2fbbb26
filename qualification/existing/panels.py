from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.web.blocks import Panel, stored_grids
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from qualification.entries.models import Entry
from qualification.entries.panels import acts_for, links_to
from qualification.existing.models import ExistingCapacity, Request
from qualification.existing.models.requests import Kind
from qualification.existing.workflow import REQUEST_STARTER


def _adjustments(capacity: ExistingCapacity) -> dict[str, str]:
    found = {"Dispatch Zone": capacity.unit.dispatch_zone}
    if capacity.request_set.filter(kind=Kind.CHALLENGE, state=Request.State.ACCEPTED).exists():
        summer, winter = figures.mw(capacity.base_summer_mw), figures.mw(capacity.base_winter_mw)
        found["Corrected on a challenge"] = f"{summer} MW in summer and {winter} MW in winter"
    if capacity.has_significant_decrease:
        outcome = capacity.get_treatment_display() or "Without an election to repair, summer capacity falls to that"
        latest = figures.mw(capacity.latest_summer_mw or "0")
        found["Significant decrease"] = f"The latest summer rating is {latest} MW. {outcome} (III.13.1.2.2.4)."
    if capacity.added_summer_mw:
        summer, winter = figures.mw(capacity.added_summer_mw), figures.mw(capacity.added_winter_mw)
        found["Elected increase"] = f"{summer} MW in summer and {winter} MW in winter (III.13.1.2.2.5)"
    return found


def working_panel(entry: Entry, user: User, now: datetime) -> Panel | None:
    if entry.is_new:
        return None
    answers = titled("Adjustments", _adjustments(entry.existing))
    return Panel("How it was computed", grids=stored_grids(entry.existing.working), answers=answers)


def requests_panel(entry: Entry, user: User, now: datetime) -> Panel | None:
    if entry.is_new or (challenge_by := entry.existing.challenge_by) is None:
        return None
    kinds = REQUEST_STARTER.open_kinds(entry, now) if acts_for(user, entry) else {}
    start = reverse("requests:start", args=[entry.pk])
    links = [
        *((f"Start: {label.lower()}", f"{start}?kind={kind}") for kind, label in kinds.items()),
        *links_to(Request, entry, user),
    ]
    text = (
        f"A challenge {'is' if now <= challenge_by else 'was'} due by {figures.eastern(challenge_by)} (III.13.1.2.3)."
    )
    return Panel("Challenges and elections", text, links=links)


def capacity_panel(request: Request, user: User, now: datetime) -> Panel:
    entry = request.entry
    text = f"It stands at {figures.mw(entry.summer_mw)} MW in summer and {figures.mw(entry.winter_mw)} MW in winter."
    if request.kind == Kind.DECREASE and (capacity := request.capacity).must_elect:
        text += f" With this election, summer falls to {figures.mw(capacity.lowered_mw)} MW."
    return Panel("Qualified Capacity", text, links=[("See the working", entry.get_absolute_url())])
