"""What each move makes of a proposal."""

from datetime import datetime
from decimal import Decimal

from portal.accounts.models import User
from portal.errors import Refusal
from portal.market.calendar import BusinessCalendar
from portal.market.models import Window
from portal.market.timetable import counted_from
from portal.numbers import to_mw
from portal.workflow.questions import given
from portal.workflow.sections import save_answers
from portal.workflow.selectors import submitted_answers
from portal.workflow.submissions import COMPANY
from portal.workflow.telling import tell
from qualification.entries.curves import DAYS_TO_REVISE, as_json, curve_of
from qualification.entries.models import Entry
from qualification.existing.models import Award, Unit
from qualification.existing.services import restate
from qualification.proposals import overlaps
from qualification.proposals.checks.changes import declared
from qualification.proposals.kinds import GENERATORS
from qualification.proposals.models import Proposal
from qualification.proposals.renewables import prorate_renewables


def declare(proposal: Proposal, actor: User | None, now: datetime) -> None:
    proposal.project.name = proposal.name
    proposal.project.save()
    proposal.last_declared = declared(proposal)
    proposal.first_declared = {**proposal.last_declared, **proposal.first_declared}
    proposal.offer_reviewed_at = None  # the monitor reviewed what was there before


def declare_change(proposal: Proposal, actor: User | None, now: datetime) -> None:
    if [answer._asdict() for answer in submitted_answers(proposal, "amend")] == proposal.revisions.last().answers:
        raise Refusal("Nothing is different from your last revision.")
    declare(proposal, actor, now)


def declare_package(proposal: Proposal, actor: User | None, now: datetime) -> None:
    proposal.package_submitted_at = now
    declare(proposal, actor, now)


def share_room(proposal: Proposal, actor: User | None, now: datetime) -> None:
    """A constraint has one figure, whichever project it was last given on."""
    others = [other.pk for other in overlaps.sharing_with(proposal)]
    Proposal.objects.filter(pk__in=others).update(overlap_mw=proposal.overlap_mw)


def note_offer_review(proposal: Proposal, actor: User | None, now: datetime) -> None:
    proposal.offer_reviewed_at = now


def accept(proposal: Proposal, actor: User | None, now: datetime) -> None:
    proposal.accepted_summer_mw, proposal.accepted_winter_mw = proposal.summer_mw, proposal.winter_mw
    enter(proposal, actor, now)


def accept_on_condition(proposal: Proposal, actor: User | None, now: datetime) -> None:
    summer = overlaps.alone(proposal)
    winter = min(mw for mw in (proposal.winter_mw, proposal.deliverable_winter_mw) if mw is not None)
    proposal.accepted_summer_mw = summer
    proposal.accepted_winter_mw = winter if summer == proposal.summer_mw else min(winter, summer)
    enter(proposal, actor, now)
    body = (
        f"The project at queue position {proposal.queue_position} may clear only if yours does not (III.13.1.1.2.8(e))."
    )
    for earlier in overlaps.ahead_of(proposal):
        tell(
            [COMPANY],
            earlier,
            actor,
            subject=f"{earlier}: a later project is qualified on condition",
            body=body,
            now=now,
        )


def enter(proposal: Proposal, actor: User | None, now: datetime) -> None:
    losses = proposal.period.loss_factor if proposal.is_demand else 1  # III.13.1.4.1.1.6(a)
    proposal.entry = Entry.objects.create(
        state=proposal.state,
        period=proposal.period,
        code=resource_code(proposal),
        name=proposal.name,
        company=proposal.company,
        type=proposal.resource_type,
        location=proposal.location,
        is_new=True,
        summer_mw=to_mw(given(proposal.accepted_summer_mw) * losses),
        winter_mw=to_mw(given(proposal.accepted_winter_mw) * losses),
        later_periods=proposal.later_periods or 0,
    )
    own = {kind: closes for kind, _, closes in counted_from(Window.Kind.DETERMINATION, now)}
    proposal.elect_by, proposal.withdraw_by = own[Window.Kind.RENEWABLE], own[Window.Kind.WITHDRAWAL]
    proposal.deposit_by = own[Window.Kind.FCM_DEPOSIT]
    if proposal.is_import and proposal.wants_low_offer:
        floor = given(proposal.monitor_floor)
        # Read from the lowest price up, so that of two pairs that the floor joins, the larger stays.
        mw_at = {max(price, floor): mw for price, mw in reversed(curve_of(proposal.offer_pairs.all()))}
        save_answers(proposal, {"offer_pairs": [{"price": price, "mw": mw} for price, mw in mw_at.items()]})
        keep_offer(proposal, actor, now)
        if not proposal.must_offer:  # III.13.1.3.5.7
            proposal.revise_by = BusinessCalendar().deadline_after(now, days=DAYS_TO_REVISE)


def resource_code(proposal: Proposal) -> str:
    if proposal.existing:
        return proposal.existing.code
    earlier = Entry.objects.filter(proposal__project=proposal.project_id).first()
    return str(earlier.code if earlier else proposal.project.code)


def keep_offer(proposal: Proposal, actor: User | None, now: datetime) -> None:
    proposal.determined_pairs = as_json(curve_of(proposal.offer_pairs.all()))


def leave(proposal: Proposal, actor: User | None, now: datetime) -> None:
    if entry := proposal.entry:
        entry.state, entry.fca_mw = Entry.State.WITHDRAWN, None
        entry.save()


def elect_renewable(proposal: Proposal, actor: User | None, now: datetime) -> None:
    Entry.objects.filter(proposal=proposal).update(later_periods=0)  # III.13.1.1.2.9
    _prorate_again(proposal, now)


def cancel_renewable(proposal: Proposal, actor: User | None, now: datetime) -> None:
    save_answers(proposal, {"renewable_mw": None, "renewable_revenue": "", "renewable_standard": ""})
    Entry.objects.filter(proposal=proposal).update(later_periods=proposal.later_periods or 0, prorated_mw=0)
    _prorate_again(proposal, now)


def _prorate_again(proposal: Proposal, now: datetime) -> None:
    if proposal.period.has_passed(Window.Kind.RENEWABLE, now):
        prorate_renewables(proposal.period, now)


def award(proposal: Proposal, actor: User | None, now: datetime) -> None:
    """What cleared is existing capacity in later auctions (III.13.1.1.2.5.4)."""
    entry, cleared = given(proposal.entry), given(proposal.cleared_mw)
    entry.cleared_mw, entry.clearing_price = cleared, proposal.clearing_price
    entry.save()
    if not (cleared or Award.objects.filter(unit__code=entry.code, period=proposal.period_id).exists()):
        return
    about = {name: getattr(entry, name) for name in ("name", "company", "type", "location")}
    about |= {"dispatch_zone": proposal.dispatch_zone, "economic_minimum_mw": proposal.economic_minimum_mw or 0}
    unit, is_first = Unit.objects.get_or_create(code=entry.code, defaults=about)
    if proposal.is_import:
        unit.contract_mw, unit.contract_ends_on = proposal.contract_mw, proposal.contract_ends_on
    if proposal.is_whole:
        unit.is_deactivated = False
        unit.departures.all().delete()
    unit.save()
    renewable = (proposal.renewable_mw or 0) - entry.prorated_mw if proposal.kind in GENERATORS else Decimal(0)
    terms = {"mw": cleared, "later_periods": entry.later_periods, "renewable_mw": min(renewable, cleared)}
    first = {**terms, "is_whole": proposal.is_whole or is_first}
    Award.objects.update_or_create(unit=unit, period=proposal.period_id, defaults=terms, create_defaults=first)
    restate(unit, proposal.period_id, now)
