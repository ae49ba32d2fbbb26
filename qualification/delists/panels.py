from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.market.models import Window
from portal.web.blocks import Panel, stored_grids
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from qualification.delists.letters import outcome
from qualification.delists.models import Bid
from qualification.delists.review import Review, accepted_curve, can_be_priced
from qualification.delists.workflow import BID_STARTER
from qualification.entries.curves import curve_grid
from qualification.entries.models import Entry
from qualification.entries.panels import links_to


def review_panel(bid: Bid, user: User, now: datetime) -> Panel | None:
    if bid.determined_at:
        return Panel(
            "The monitor's determination", grids=stored_grids(bid.working), answers=titled("Outcome", outcome(bid))
        )
    is_staff = user.organisation.is_iso
    if not can_be_priced(bid) or (not user.reads_drafts and bid.state == Bid.State.INFORMATION_REQUESTED):
        return None
    review = Review(bid, is_monitors=is_staff)
    whose = "the monitor's figures, or else the company's" if is_staff else "your figures, which the monitor may adjust"
    curve = accepted_curve(bid, review.price)
    effect = "stands as it is" if curve == bid.curve() else "would be lowered"
    grids = [*review.grids, curve_grid("The bid after review", curve)]
    return Panel("What the costs support", f"On {whose}, the bid {effect}.", grids=grids)


def bids_panel(entry: Entry, user: User, now: datetime) -> Panel | None:
    if entry.is_new:
        return None
    links = links_to(Bid, entry, user)
    text = "" if links else "With no bid, all of it is entered in the auction."
    if BID_STARTER.is_open_to(user, entry, now):
        links.insert(0, ("Start a de-list bid", reverse("delists:start", args=[entry.pk])))
    dates = {
        "Permanent and retirement bids": entry.period.deadline(Window.Kind.RETIREMENT),
        "Static and export bids": entry.period.deadline(Window.Kind.EXISTING_QUALIFICATION),
    }
    due = titled("", {f"{what}, by": figures.eastern(when) for what, when in dates.items() if when})
    return Panel("De-list bids", text, due, links=links)
