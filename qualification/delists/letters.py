from portal.web.blocks import stored_grids
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from portal.workflow.letters import grid_answers
from portal.workflow.models import Answer
from qualification.delists.kinds import FOR_GOOD
from qualification.delists.models import Bid
from qualification.entries.curves import curve_in_words


def outcome(bid: Bid) -> dict[str, str]:
    chance = "Make an election or answer by" if bid.kind in FOR_GOOD else "Lower or withdraw pairs by"
    return {
        "Capacity": f"{figures.mw(bid.mw)} MW",
        "Accepted prices": curve_in_words(bid.final_curve()),
        "Election": bid.get_election_display(),
        chance: figures.eastern(bid.respond_by) if bid.respond_by else "",
    }


def determination_letter(bid: Bid) -> tuple[str, list[Answer]]:
    title = "Retirement determination" if bid.kind in FOR_GOOD else "De-list bid determination"
    facts = {"Outcome": f"{bid.get_state_display()} (III.13.1.2.4)", **outcome(bid)}
    return title, [*titled(bid.get_kind_display(), facts), *grid_answers(stored_grids(bid.working))]
