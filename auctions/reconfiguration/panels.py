from collections.abc import Collection, Iterable, Iterator
from datetime import datetime

from django.db.models import QuerySet, Sum
from django.urls import reverse

from auctions.base.charts import crossing_chart, stored_points
from auctions.base.models import AUCTION_STAFF
from auctions.base.panels import mw_or_blank, prices_grid, terms_grids
from auctions.base.services import State
from auctions.clearing.auction import Side
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import SIDES, Capacity, Order, Reconfiguration
from auctions.reconfiguration.sealing import iso_notice
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import show_time
from portal.numbers import NO_MW
from portal.web.blocks import Grid, Panel
from portal.web.templatetags import figures
from portal.workflow.answers import titled

_WORDS: dict[str, str] = {
    State.CLEARED: "The ISO reviews the results for reliability. They bind once a reviewer approves them.",
    State.APPROVED: "The results are in the obligation ledger.",
    State.LAPSED: "Its term began with no approved result, so it changes no obligation.",
}


def status_of(auction: Reconfiguration, now: datetime) -> str:
    if auction.cancelled_for:
        return f"It was cancelled, and changes no obligation. {auction.cancelled_for}"
    if auction.state in _WORDS or now > auction.closes_at:
        return _WORDS.get(auction.state, "The deadline has passed. The auction manager clears it next.")
    window = f"Offers and bids are taken from {show_time(auction.opens_at)} to {show_time(auction.closes_at)}."
    return window if auction.notified_at else f"{window} Limits are notified on {figures.day(auction.notifies_at)}."


def shows_results(auction: Reconfiguration, user: User) -> bool:
    return auction.state == State.APPROVED or (auction.state == State.CLEARED and user.has_role(*AUCTION_STAFF))


def _orders_grid(title: str, orders: Iterable[Order], has_results: bool) -> Grid:
    def row(order: Order) -> list[str]:
        sent = [str(order.capacity), order.get_side_display(), figures.mw(order.mw), figures.price(order.price)]
        return [*sent, mw_or_blank(order.cleared_mw), order.remark] if has_results else sent

    headings = ["Resource", "Side", "MW", "$/kW-month", *["Cleared (MW)", "Note"] * has_results]
    return Grid(title, headings, [row(order) for order in orders], [2, 3, 4])


def _results_panel(auction: Reconfiguration, user: User) -> Panel:
    cleared_mw = dict(auction.orders.standing().order_by().values_list("side").annotate(Sum("cleared_mw")))
    taken, shed = (cleared_mw.get(side) or NO_MW for side in Side)
    text = f"Resources take on {figures.mw(taken)} MW, and shed {figures.mw(shed)} MW."
    chart = None
    if user.has_role(*AUCTION_STAFF) and (taken or shed):
        supply, demand, [cleared] = (stored_points(auction.curves[name]) for name in ("supply", "demand", "cleared"))
        chart = crossing_chart(supply, demand, cleared, "Supply")
    return Panel("Clearing prices", text, grids=[prices_grid(auction)], figure=chart, warnings=auction.iso_results)


def listed_orders(auction: Reconfiguration, user: User) -> QuerySet[Order]:
    orders: QuerySet[Order] = auction.orders.all().visible_to(user).standing()
    return orders.select_related("capacity__resource").order_by("-side", "price", "id")


def auction_panels(auction: Reconfiguration, user: User, orders: Collection[Order]) -> Iterator[Panel]:
    if has_results := shows_results(auction, user):
        yield _results_panel(auction, user)
    if orders:
        title = "Offers and bids" if user.organisation.is_iso else "Your offers and bids"
        may_reject = auction.state == State.CLEARED and user.has_role(Role.AUCTION_MANAGER)
        cleared = dict.fromkeys(order.capacity for order in orders if order.cleared_mw and may_reject)
        links = [
            (f"Reject: {each.resource.name}", reverse("reconfiguration:reject", args=[each.pk])) for each in cleared
        ]
        yield Panel(title, grids=[_orders_grid(title, orders, has_results)], links=links)
    is_open = auction.is_annual and auction.state in (State.PLANNED, State.RUNNING)
    yield Panel(
        "Terms", iso_notice(auction, Limits(auction)) if is_open else "", grids=terms_grids(auction, auction.zones())
    )


def capacity_panels(capacity: Capacity, limits: Limits, user: User) -> Iterator[Panel]:
    auction, short = capacity.auction, limits.shortfall(capacity)
    facts = {
        **{
            f"Most in {SIDES[side].lower()}s": f"The {figures.mw(limit.mw)} MW {limit.why} ({limit.section})"
            for side in Side
            for limit in [limits.of(capacity, side)]
        },
        "Summer ARA Qualified Capacity": f"{figures.mw(capacity.summer_mw)} MW",
        "Winter ARA Qualified Capacity": f"{figures.mw(capacity.winter_mw)} MW",
        "These rest on": capacity.basis,
        "Capacity Zone": capacity.resource.zone,
    }
    warning = f"Unless it is covered by the deadline, the ISO bids for the {figures.mw(short.mw)} MW {short.why}"
    is_short = bool(short.mw) and auction.state == State.RUNNING
    warnings = [f"{warning} ({short.section})."] * is_short
    if is_short and not capacity.plan and auction.notified_at and limits.decrease(capacity):
        warnings.append(f"A plan to restore it must be sent sooner, by {figures.eastern(limits.plan_deadline)}.")
    yield Panel("Limits", answers=titled("", facts), warnings=warnings)
    if capacity.plan:
        plan = {"Plan": capacity.plan, "State": capacity.get_plan_state_display(), "Reason": capacity.plan_reason}
        yield Panel("Plan for its decrease", answers=titled("", plan))
    if orders := capacity.orders.all().visible_to(user).standing():
        title = "Offers and bids in effect"
        yield Panel(title, grids=[_orders_grid(title, orders, shows_results(auction, user))])
