from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.web.blocks import Grid, Panel
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from portal.workflow.submissions import COMPANY
from qualification.entries.models import Entry
from qualification.proposals import letters, overlaps
from qualification.proposals.models import Proposal
from qualification.proposals.renewables import renewable_cap
from qualification.proposals.services import later_periods


def determination_panel(proposal: Proposal, user: User, now: datetime) -> Panel | None:
    if (entry := proposal.entry) is None:
        return None
    cleared = {
        "FCA Qualified Capacity": "" if entry.fca_mw is None else f"{figures.mw(entry.fca_mw)} MW",
        "Cleared in the auction": "" if proposal.cleared_mw is None else f"{figures.mw(proposal.cleared_mw)} MW",
    }
    answers = [*letters.determination(proposal), *titled("Result", cleared)]
    return Panel(
        "Determination",
        answers=answers,
        links=[("Composite offers, self-supply and final capacity", entry.get_absolute_url())],
    )


def findings_panel(proposal: Proposal, user: User, now: datetime) -> Panel | None:
    if (
        not user.organisation.is_iso
        or proposal.entry
        or not (proposal.deliverable_mw is not None or proposal.offer_reviewed_at)
    ):
        return None
    rows = [
        [
            str(other),
            other.last_declared.get("queue_position", ""),
            figures.mw(overlaps.alone(other)),
            figures.mw(share),
        ]
        for other, share in (overlaps.shares(proposal) if proposal.overlap else {}).items()
    ]
    note = f"They share {figures.mw(proposal.overlap_mw or '0')} MW, earliest first (III.13.1.1.2.3(f))."
    grid = Grid(
        "Overlapping projects", ["Project", "Queue position", "Alone (MW)", "Share (MW)"], rows, [1, 2, 3], note
    )
    answers = [
        *titled("Interconnection", letters.interconnection_facts(proposal)),
        *titled("Offer", letters.offer_facts(proposal)),
    ]
    return Panel("Findings so far", "Only ISO staff see these.", answers, [grid] if rows else [])


def renewable_panel(proposal: Proposal, user: User, now: datetime) -> Panel | None:
    if not (proposal.renewable_mw and proposal.entry):
        return None
    facts = {
        "Elected": f"{figures.mw(proposal.renewable_mw)} MW",
        "Source of revenue": proposal.renewable_revenue,
        "Standard": proposal.renewable_standard,
        "Cap for the period": f"{figures.mw(renewable_cap(proposal.period))} MW (III.13.1.1.2.10)",
        "Lost to the cap": f"{figures.mw(proposal.entry.prorated_mw)} MW" if proposal.entry.prorated_mw else "",
    }
    return Panel("Renewable election", answers=titled("", facts))


def project_panel(proposal: Proposal, user: User, now: datetime) -> Panel | None:
    others = Proposal.objects.visible_to(user).filter(project=proposal.project_id).exclude(pk=proposal.pk)
    others = others.exclude(state=Proposal.State.DISCARDED)
    links = [(f"{other.period_id}: {other.get_state_display()}", other.get_absolute_url()) for other in others]
    is_last = not any(other.period_id > proposal.period_id for other in others)
    if is_last and proposal.has_ended and COMPANY.includes(user, proposal) and later_periods(proposal, now).exists():
        links.append(("Carry over to a later period", reverse("proposals:carry_over", args=[proposal.pk])))
    return Panel("The project in other periods", links=links) if links else None


def proposal_panel(entry: Entry, user: User, now: datetime) -> Panel | None:
    if not entry.is_new:
        return None
    text = "Its capacity is that of its determination letter (III.13.1.1.2.5)."
    return Panel("Proposal", text, links=[("Open the proposal", entry.proposal.get_absolute_url())])
