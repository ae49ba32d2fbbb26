from portal.web.blocks import stored_grids
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from portal.workflow.letters import Letter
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


def _meaning(bid: Bid) -> str:
    if bid.state == Bid.State.REJECTED:
        return "The bid is rejected."
    found = "The bid is lowered to what follows." if bid.was_mitigated else "The bid stands as you submitted it."
    choices = (
        " You may elect to retire whatever the auction's price, or elect conditional treatment."
        " If you do neither, the accepted prices are final (III.13.1.2.4.1)."
    )
    return found + (choices if bid.kind in FOR_GOOD else "")


def determination_letter(bid: Bid) -> Letter:
    title = "Retirement determination" if bid.kind in FOR_GOOD else "De-list bid determination"
    facts = {"Outcome (III.13.1.2.4)": _meaning(bid), **outcome(bid)}
    return Letter(title, titled(bid.get_kind_display(), facts), stored_grids(bid.working))
