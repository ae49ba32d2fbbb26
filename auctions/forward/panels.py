"""What an auction's pages show of its rounds and terms, and of one resource."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from django.urls import reverse

from auctions.base.panels import mw_or_blank, terms_grids
from auctions.clock.lots import NEVER, Block, Cause, Pair
from auctions.clock.rounds import Announcement
from auctions.forward.models import Entrant, ForwardAuction, ReachedBid
from auctions.forward.reliability import BID_NAMES, bid_in_words, rejectable_as, reviewable_bids
from auctions.forward.selectors import Standing, standings
from portal.accounts.models import User
from portal.web.blocks import Grid, Panel, PanelSource
from portal.web.templatetags import figures
from portal.workflow.answers import titled

# A higher app adds to these from its `hooks`.
AUCTION_PANELS: list[PanelSource] = []

_CAUSES = {
    **BID_NAMES,
    Cause.NONE: "It stays in",
    Cause.OFFER: "Withdrawn by an offer",
    Cause.SILENCE: "Withdrawn, for want of an offer",
    Cause.FLOOR: "Its offer floor",
}


def pairs_in_words(pairs: list[Pair]) -> str:
    return "; ".join(f"{figures.mw(mw)} MW at {figures.price(price)}" for price, mw in pairs)


def _announcement_row(auction: ForwardAuction, told: Announcement) -> list[str]:
    is_pool = told.area == auction.zones()[0].name and not told.has_concluded
    demand = "; ".join(f"{kind}: {figures.mw(mw)}" for kind, mw in told.demand_mw.items())
    area = f"{told.area}, with the whole system's figures" if is_pool else told.area
    return [area, "Concluded" if told.has_concluded else "Continues", mw_or_blank(told.excess_mw), demand]


def rounds_panel(auction: ForwardAuction) -> Panel | None:
    zones = {zone.name for zone in auction.zones()}
    grids = [
        Grid(
            f"{this}: {figures.price(this.start_price)} to {figures.price(this.end_price)}",
            ["Zone or interface", "Outcome", "Excess supply (MW)", "From demand resources (MW)"],
            [_announcement_row(auction, told) for told in this.outcome if told.area in zones or told.excess_mw],
            [2],
        )
        for this in auction.rounds.exclude(published_at=None).order_by("-number")
    ]
    text = "At each End-of-Round Price. This is all that III.13.2.3.3 publishes."
    return Panel("Rounds", text, grids=grids) if grids else None


def terms_panel(auction: ForwardAuction) -> Panel:
    threshold = auction.period.schedule.dynamic_threshold if auction.threshold is None else auction.threshold
    facts = {
        "Starting price": f"{figures.price(auction.starting_price)}/kW-month",
        "Dynamic De-List Bid Threshold": f"{figures.price(threshold)}/kW-month",
        "Price floor": auction.price_floor and f"{figures.price(auction.price_floor)}/kW-month",
        "Installed Capacity Requirement, net": auction.requirement_mw and f"{figures.mw(auction.requirement_mw)} MW",
    }
    return Panel("Terms", answers=titled("Figures", facts), grids=terms_grids(auction, auction.zones()))


def review_panel(auction: ForwardAuction, bids: Iterable[ReachedBid], now: datetime) -> Panel:
    """For some of the de-list bids that the open round has reached."""
    bids, rows, links = list(bids), [], []
    entrants = auction.entrants.filter(pk__in=[bid.entrant_id for bid in bids]).select_related("entry")
    by_key = {each.entrant.pk: each for each in standings(auction, entrants.prefetch_related("rejections").order_by())}
    for reached in bids:
        standing, key = by_key[reached.entrant_id], reached.bid
        entrant, blocks = standing.entrant, reviewable_bids(standing.lot).get(key)
        if blocks is None:  # an offer has just replaced it
            continue
        is_rejected = any(rejection.bid == key for rejection in entrant.rejections.all())
        rows.append([str(entrant), entrant.zone, bid_in_words(blocks), "Rejected" if is_rejected else "Stands"])
        if key in rejectable_as(standing, now):
            links.append((f"Reject: {entrant.entry.name}", reverse("forward:reject", args=[entrant.pk])))
    title, text = "De-list bids to review", "Reject any that reliability needs before you close the round."
    grid = Grid(title, ["Resource", "Zone", "Bid", "Review"], rows)
    return Panel(title, text, grids=[grid], links=list(dict.fromkeys(links)))


def _block_row(block: Block) -> list[str]:
    when = "" if block.price == NEVER else "At any price" if block.is_out else figures.price(block.price)
    cause = "Retained for reliability" if block.is_retained else _CAUSES[block.cause]
    where = f", against the price in {block.zone}" if block.zone else ""
    rationing = "" if block.price == NEVER else "Yes" if block.is_rationable else "No"
    return [figures.mw(block.mw), when, f"{cause}{where}", rationing]


def other_prices(entrant: Entrant) -> str:
    """The parts of its obligation that are not paid the clearing price."""
    parts = [f"{figures.mw(block.mw)} MW retained at {figures.price(block.price)}" for block in entrant.retained]
    if (price := entrant.second_run_price) is not None:
        parts.append(f"{figures.mw(entrant.second_run_mw)} MW from the second run at {figures.price(price)}")
    return "; ".join(parts)


def _result(entrant: Entrant) -> dict[str, object]:
    if not entrant.auction.has_results or entrant.obligation_mw is None or entrant.payment_price is None:
        return {}
    return {
        "Capacity Supply Obligation": f"{figures.mw(entrant.obligation_mw)} MW",
        "Price": f"{figures.price(entrant.payment_price)}/kW-month",
        "Prorated at the floor": ("In MW" if entrant.prorates_mw else "In price") if entrant.is_prorated else "",
        "Of which": other_prices(entrant),
    }


def entrant_panels(standing: Standing, user: User) -> Iterator[Panel]:
    entrant, lot = standing.entrant, standing.entrant.lot
    if result := titled("", _result(entrant)):
        is_final = entrant.auction.state == ForwardAuction.State.APPROVED
        yield Panel("Result", "" if is_final else "This does not bind.", result)
    if rejections := entrant.rejections.all().visible_to(user):
        was_moot = entrant.auction.has_results and not (entrant.retained or entrant.is_prorated)
        text = "The price stayed above the bid, so the rejection made no difference." if was_moot else ""
        yield Panel("Rejected for reliability", text, warnings=[rejection.reason for rejection in rejections])
    if offers := entrant.offers.select_related("round", "by").order_by("-id"):
        rows = [
            [
                str(offer.round.number),
                pairs_in_words(offer.pairs),
                offer.receipt,
                f"{offer.by}, {figures.eastern(offer.at)}",
            ]
            for offer in offers
        ]
        title = "Offers sent"
        yield Panel(
            title, "The latest in each round counts.", grids=[Grid(title, ["Round", "Offer", "Receipt", "Sent"], rows)]
        )
    facts = {
        "Lead participant": entrant.company,
        "Type": entrant.entry.get_type_display(),
        "Capacity Zone": f"{lot.zone}, over {lot.interface}" if lot.interface else lot.zone,
        "FCA Qualified Capacity": f"{figures.mw(entrant.qualified_mw)} MW",
        "Economic Minimum Limit": (lot.economic_minimum_mw and f"{figures.mw(lot.economic_minimum_mw)} MW") or "",
        "Bound by self-supply or a multi-year election": (lot.bound_mw and f"{figures.mw(lot.bound_mw)} MW") or "",
        "Condition": "It can clear only if no project ahead of it does (III.13.2.3.2(f))" if lot.behind else "",
        "Repowering": "It counts only once its repowering is withdrawn (III.13.2.3.2(e))" if lot.replaced_by else "",
    }
    blocks = sorted((standing.lot if standing.offer else lot).blocks, key=lambda block: -block.price)
    title = "How it is entered"
    grid = Grid(title, ["MW", "Leaves at", "Why", "May clear in part"], [_block_row(block) for block in blocks], [0, 1])
    yield Panel(title, answers=titled("", facts), grids=[grid])
