from datetime import datetime

from auctions.forward.models import Round
from auctions.forward.panels import pairs_in_words
from portal.accounts.models import User
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from portal.workflow.letters import Letter, letter_pdf


def confirmation_pdf(this: Round, user: User, now: datetime) -> bytes:
    """The offers of the person's own company that are in effect in one round."""
    offers = this.offers.filter(entrant__company=user.organisation_id).select_related("entrant__entry", "by")
    rows = [
        [str(offer.entrant), pairs_in_words(offer.pairs), offer.receipt, f"{offer.by}, {figures.eastern(offer.at)}"]
        for offer in offers.by_entrant().values()
    ]
    note = "A project that needed an offer and is not listed leaves the auction. Any other resource stays as it was."
    grid = Grid("Offers in effect", ["Resource", "Offer", "Receipt", "Sent"], rows, [2], note)
    prices = f"from {figures.price(this.start_price)} to {figures.price(this.end_price)}"
    preamble = f"{this.auction}\n{this}, {prices}\nFor {user.organisation}, as at {figures.eastern(now)}"
    return letter_pdf(Letter("Confirmation of offers", grids=[grid]), preamble)
