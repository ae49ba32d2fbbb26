from portal.market.models import Window
from portal.web.templatetags import figures
from portal.wording import counted
from portal.workflow.answers import titled
from portal.workflow.letters import Letter
from portal.workflow.models import Answer
from qualification.entries.curves import curve_in_words, from_json
from qualification.proposals import overlaps
from qualification.proposals.models import Proposal

PIPELINE_PERCENT = 30


def _queue_positions(proposals: list[Proposal]) -> str:
    return ", ".join(filter(None, (proposal.last_declared.get("queue_position") for proposal in proposals)))


def _capacity(proposal: Proposal) -> dict[str, object]:
    if (entry := proposal.entry) is None:
        return {}
    losses = ", with avoided losses" if proposal.is_demand else ""
    second = proposal.second_target_percent
    return {
        "Resource": f"{entry.name} ({entry.code}), {entry.get_type_display().lower()}",
        "Location": entry.get_location_display(),
        "Summer Qualified Capacity": f"{figures.mw(entry.summer_mw)} MW{losses}",
        "Winter Qualified Capacity": f"{figures.mw(entry.winter_mw)} MW{losses}",
        "Multi-year election": counted(entry.later_periods, "further period") if entry.later_periods else "",
        "Pipeline analysis": "Due by the second target date"
        if second is not None and second <= PIPELINE_PERCENT
        else "",
    }


def interconnection_facts(proposal: Proposal) -> dict[str, object]:
    """Of other projects, a sponsor learns only the queue positions (III.13.1.1.2.8(e))."""
    if proposal.deliverable_mw is None:
        return {}
    is_conditional, winter = proposal.state == Proposal.State.CONDITIONAL, proposal.deliverable_winter_mw
    conditional = [] if is_conditional else overlaps.sharing_with(proposal, state=Proposal.State.CONDITIONAL)
    return {
        "Deliverable alone": f"{figures.mw(proposal.deliverable_mw)} MW",
        "Deliverable in winter": "" if winter is None else f"{figures.mw(winter)} MW",
        "Facilities needed": proposal.facilities,
        "Overlapping constraint": proposal.overlap,
        "Queue positions with priority": _queue_positions(overlaps.ahead_of(proposal)) if is_conditional else "",
        "Queue positions qualified on condition": _queue_positions(conditional),
    }


def offer_facts(proposal: Proposal) -> dict[str, object]:
    facts: dict[str, object] = {"Offer Review Trigger Price": f"{figures.price(proposal.trigger_price)}/kW-month"}
    if proposal.offer_reviewed_at:
        floor = proposal.monitor_floor if proposal.wants_low_offer else None
        facts["New Resource Offer Floor Price"] = "" if floor is None else f"{figures.price(floor)}/kW-month"
        facts["The market monitor's finding"] = proposal.monitor_explanation
        facts["Offer"] = curve_in_words(from_json(proposal.determined_pairs))
    return facts


def determination(proposal: Proposal) -> list[Answer]:
    return [
        *titled("Qualified Capacity", _capacity(proposal)),
        *titled("Interconnection", interconnection_facts(proposal)),
        *titled("Offer", offer_facts(proposal) if proposal.entry else {}),
    ]


def _next_dates(proposal: Proposal) -> dict[str, str]:
    kinds = (Window.Kind.COMPOSITE, Window.Kind.AUCTION)
    dates = {
        "Lower or withdraw prices": proposal.revise_by,
        "Elect renewable treatment": proposal.renewable_deadline() if proposal.may_be_renewable else None,
        "Withdraw, if you wish": proposal.withdrawal_deadline(),
        "Post the FCM Deposit, of $2 per kW": proposal.deposit_deadline() if proposal.is_unbuilt else None,
        **{kind.label: proposal.period.deadline(kind) for kind in kinds},
    }
    return {label: figures.eastern(due) for label, due in dates.items() if due and proposal.entry}


def determination_letter(proposal: Proposal) -> Letter:
    section = "III.13.1.4.1.1.6" if proposal.is_demand else "III.13.1.1.2.8"
    is_partial = proposal.entry and proposal.accepted_summer_mw != proposal.summer_mw
    outcome = f"{proposal.get_state_display()}{', for part of the capacity requested' if is_partial else ''}"
    first, last = (
        titled("Determination", {"Outcome": f"{outcome} ({section})"}),
        titled("Your next dates", _next_dates(proposal)),
    )
    return Letter("Qualification determination", [*first, *determination(proposal), *last])
