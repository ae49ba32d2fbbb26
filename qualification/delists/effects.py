"""What each decision and election makes of a bid."""

from datetime import datetime
from decimal import Decimal

from portal.accounts.models import User
from portal.market.calendar import BusinessCalendar
from portal.web.blocks import store_grids
from portal.workflow.sections import save_answers
from qualification.delists.checks import evidence_checks
from qualification.delists.kinds import FOR_GOOD, STATIC
from qualification.delists.models import Bid
from qualification.delists.review import Review, accepted_curve
from qualification.entries.curves import DAYS_TO_REVISE, as_json, curve_grid
from qualification.entries.models import Entry
from qualification.existing.models import Departure

State = Bid.State
DAYS_TO_RESPOND = 10


def ask_for_new_evidence(bid: Bid, actor: User | None, now: datetime) -> None:
    """New prices may call for a review that the old ones did not."""
    if not all(check.passed for check in evidence_checks(bid, now)):
        bid.state = State.INFORMATION_REQUESTED


def determine(bid: Bid, actor: User | None, now: datetime) -> None:
    is_reviewed, submitted = bid.needs_review(), bid.curve()
    review = Review(bid, is_monitors=True) if is_reviewed and bid.state == State.SUBMITTED else None
    grids = [*([curve_grid("As submitted", submitted)] if submitted else []), *(review.grids if review else [])]
    price = review.price if review else bid.monitor_price if is_reviewed else None
    bid.determined_at, bid.was_reviewed, bid.working = now, is_reviewed, store_grids(grids)
    bid.submitted_pairs = as_json(submitted)
    save_answers(bid, {"pairs": [point._asdict() for point in accepted_curve(bid, price)]})
    bid.final_pairs = as_json(bid.curve())
    bid.was_mitigated = bid.final_pairs != bid.submitted_pairs
    bid.state = State.DETERMINED if bid.kind in FOR_GOOD else State.ACCEPTED
    if bid.kind in FOR_GOOD:
        open_response(bid, actor, now)
    elif bid.kind in STATIC:
        bid.respond_by = BusinessCalendar().deadline_after(now, days=DAYS_TO_REVISE)


def open_response(bid: Bid, actor: User | None, now: datetime) -> None:
    bid.respond_by = BusinessCalendar().deadline_after(now, business_days=DAYS_TO_RESPOND)


def revise(bid: Bid, actor: User | None, now: datetime) -> None:
    bid.final_pairs = as_json(bid.curve())
    if not bid.final_pairs:
        bid.state = State.WITHDRAWN


def _priced_out_mw(bid: Bid) -> Decimal:
    return max((mw for price, mw in bid.curve() if price >= bid.period.starting_price), default=Decimal(0))


def elect_to_retire(bid: Bid, actor: User | None, now: datetime) -> None:
    bid.election = Bid.Election.RETIRE
    after_election(bid, actor, now)


def elect_conditional_treatment(bid: Bid, actor: User | None, now: datetime) -> None:
    bid.election = Bid.Election.CONDITIONAL
    after_election(bid, actor, now)


def after_election(bid: Bid, actor: User | None, now: datetime) -> None:
    """III.13.1.2.3.1.5.1"""
    if bid.wants_reliability_review or (bid.election != Bid.Election.RETIRE and _priced_out_mw(bid)):
        bid.state, bid.respond_by = State.RELIABILITY_REVIEW, None
    else:
        release(bid, actor, now)


def release(bid: Bid, actor: User | None, now: datetime) -> None:
    """For a bid that reliability does not hold back (III.13.1.2.3.1.5.1(e))."""
    by_election: dict[str, Decimal] = {Bid.Election.RETIRE: bid.mw, Bid.Election.CONDITIONAL: Decimal(0)}
    entry, leaving = bid.entry, by_election.get(bid.election, _priced_out_mw(bid))
    bid.state, bid.respond_by = State.LEAVING if leaving == bid.mw else State.ACCEPTED, None
    if leaving:
        entry.leaving_mw = min(leaving, entry.summer_mw)
        remaining = entry.summer_mw - entry.leaving_mw
        entry.state = entry.state if remaining else Entry.State.LEAVING
        entry.save()
        Departure.objects.create(unit=entry.existing.unit, period=bid.period_id, remaining_mw=remaining)
