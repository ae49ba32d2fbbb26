"""The reserve pilot's offers, the draw that selects among them, and opting out (III.E.8.2)."""

import secrets
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import Sum

from portal.accounts.models import User
from portal.dates import Month, eastern_date, show_day
from portal.errors import Refusal
from portal.market.selectors import deadline_check
from portal.vocabulary import Programme
from portal.web.templatetags.figures import mw
from portal.wording import counted
from portal.workflow import submissions as usual
from portal.workflow.audit import audit
from portal.workflow.definition import Check, Move, Step, Workflow
from portal.workflow.questions import given
from portal.workflow.selectors import completeness_checks
from portal.workflow.services import create_record, make_move
from portal.workflow.submissions import COMPANY, REVIEWER
from settlement.inputs.services import lock_market
from settlement.load_response.models import Asset, Enrolment, Event, PilotContract, PilotOffer, Terms
from settlement.load_response.models.requests import PLAN, next_seasons, season_name, season_of
from settlement.load_response.rights import OPERATOR, lock_own, running_check
from settlement.rules.response import parameters as p

State = PilotOffer.State
SECTION = "III.E.8.2.3"
EVALUATED_FOR = timedelta(days=365)
NEAR = 0.9


class Activations(NamedTuple):
    times: int
    length: timedelta

    def __str__(self) -> str:
        return f"{counted(self.times, 'activation')} over {self.length / p.HOUR:g} hours"

    @property
    def is_near_the_cap(self) -> bool:
        return self.times >= p.MOST_ACTIVATIONS * NEAR or self.length >= p.MOST_ACTIVATED * NEAR

    @property
    def is_at_the_cap(self) -> bool:
        return self.times >= p.MOST_ACTIVATIONS or self.length >= p.MOST_ACTIVATED


def activations(until: datetime) -> Activations:
    """In the year before."""
    events = Event.objects.filter(programme=Programme.PILOT, start__range=(until - EVALUATED_FOR, until))
    return Activations(len(events), sum((event.end - event.start for event in events), timedelta(0)))


def _checks(offer: PilotOffer, now: datetime) -> Iterator[Check]:
    complete = completeness_checks(offer, offer.sections())
    yield from complete
    if not all(check.passed for check in complete):
        return
    asset, (first, last) = offer.asset, season_of(offer.season)
    yield deadline_check(offer.season.start, now, SECTION)
    yield running_check(first)
    is_enrolled = (
        asset.programme == Programme.THIRTY_MINUTE and asset.is_enrolled_on(first) and asset.is_enrolled_on(last)
    )
    yield Check(
        is_enrolled, f"It must be in 30-minute response from {show_day(first)} to {show_day(last)}", "III.E.8.5.1"
    )
    yield Check(
        0 < given(offer.mw) <= asset.mw,
        f"The contract amount must be above zero, and within the {mw(asset.mw)} MW enrolled",
    )
    yield Check(not offer.is_in_forward_reserve, "It cannot also be in the Forward Reserve Auction", "III.E.8.2.2")
    enrolment = Enrolment.objects.filter(asset=asset).first()
    if enrolment and enrolment.customers.count() > 1 and not enrolment.documents.current(PLAN):
        yield Check(
            False, "An aggregation must have been enrolled with a Measurement and Verification Plan", "III.E.8.2.2"
        )
    others = PilotOffer.objects.filter(
        asset=asset, season=offer.season, state__in=[*PilotOffer.PENDING, State.SELECTED]
    )
    is_held = (
        others.exclude(pk=offer.pk).exists() or PilotContract.objects.filter(asset=asset, first_day=first).exists()
    )
    yield Check(not is_held, f"{asset.name} is already offered for {season_name(offer.season)}")


def _hold_if_large(offer: PilotOffer, actor: User | None, now: datetime) -> None:
    if offer.asset.mw >= p.LARGE_PILOT_MW:
        offer.state = State.OVERSIZE


def _contract(offer: PilotOffer, actor: User | None, now: datetime) -> None:
    first, last = season_of(offer.season)
    PilotContract.objects.create(asset=offer.asset, first_day=first, last_day=last, mw=given(offer.mw), entered_at=now)


def _opting_out_checks(offer: PilotOffer, now: datetime) -> Iterator[Check]:
    if now < offer.season.start:
        yield Check(True, "The service period has not begun", SECTION)
    elif eastern_date(now) > season_of(offer.season)[1]:
        yield Check(False, "The service period is over", SECTION)
    else:
        used = activations(now)
        only = f"Once the period has begun, only 50 activations or 100 hours let it out. There have been {used}"
        yield Check.of(used.is_at_the_cap, f"The pilot has had {used}", only, "III.E.8.2.5")


def _release(offer: PilotOffer, actor: User | None, now: datetime) -> None:
    contract = PilotContract.objects.filter(asset=offer.asset, first_day=offer.season.first_day)
    if now < offer.season.start:
        contract.delete()
    else:
        contract.update(last_day=eastern_date(now))


def _lock(offer: PilotOffer) -> None:
    lock_market()


PILOT_OFFERS = Workflow(
    PilotOffer,
    "pilot",
    moves=[
        usual.submit([REVIEWER], _checks, effect=_hold_if_large),
        Move(
            "allow",
            "Allow its size",
            "Size allowed",
            [State.OVERSIZE],
            State.SUBMITTED,
            by=[REVIEWER],
            notify=[COMPANY],
            is_decision=True,
        ),
        Move(
            "select",
            "Select",
            "Selected for the pilot",
            [State.SUBMITTED],
            State.SELECTED,
            notify=[COMPANY],
            effect=_contract,
        ),
        Move(
            "pass_over",
            "Pass over",
            "Not selected",
            PilotOffer.PENDING,
            State.PASSED_OVER,
            notify=[COMPANY],
            until=lambda offer: offer.season.start,
        ),
        Move(
            "opt_out",
            "Opt out",
            "Opted out",
            [State.SELECTED],
            State.OPTED_OUT,
            by=[COMPANY],
            notify=[REVIEWER],
            consequence="After today it earns no pilot payments, and risks no penalty. This cannot be undone.",
            ends_badly=True,
            lock=_lock,
            checks=_opting_out_checks,
            effect=_release,
        ),
        usual.reject(PilotOffer.PENDING, [REVIEWER]),
        usual.withdraw(PilotOffer.PENDING, [REVIEWER]),
    ],
    steps=[
        Step([State.OVERSIZE], REVIEWER, "Decide whether 5 MW or more may take part", lambda offer: offer.season.start),
        Step([State.SUBMITTED], REVIEWER, "Hold the draw, under Reserve pilot", lambda offer: offer.season.start),
        Step(
            [State.SELECTED],
            COMPANY,
            "Opt out, if the payments are too low",
            lambda offer: offer.season.start,
            is_optional=True,
        ),
    ],
)


def _require_coming(season: Month, now: datetime) -> None:
    if season not in (coming := next_seasons(eastern_date(now))):
        raise Refusal({"season": f"Give the first month of a coming service period: {' or '.join(coming)}."})


@transaction.atomic
def offer_to_pilot(
    *, actor: User, asset: Asset, season: Month, now: datetime, request_key: UUID | None = None, **answers: Any
) -> PilotOffer:
    asset = lock_own(actor, asset)
    _require_coming(season, now)
    draft = PilotOffer(
        company=actor.organisation, asset=asset, season=season, request_key=request_key or uuid4(), **answers
    )
    offer, is_new = create_record(draft, actor=actor, now=now)
    return make_move(PILOT_OFFERS, offer, "submit", actor=actor, now=now) if is_new else offer


@transaction.atomic
def hold_draw(
    *, actor: User, season: Month, goals: Mapping[str, Decimal], fills: bool, now: datetime
) -> list[PilotOffer]:
    """In a random order, takes each offer that fits its category's goal. Those left stay in for another draw."""
    actor.require_role(OPERATOR)
    lock_market()
    _require_coming(season, now)
    terms = Terms.on(season.first_day)
    size = terms.pilot_mw if terms else Decimal(0)
    if sum(goals.values()) > size:
        raise Refusal(f"The goals add up to more than the {mw(size)} MW that the pilot takes (III.E.8.2.2).")
    offers = PilotOffer.objects.filter(season=season)
    taken = dict(offers.filter(state=State.SELECTED).order_by().values_list("category").annotate(Sum("mw")))
    room = size - (PilotContract.objects.filter(first_day=season.first_day).aggregate(mw=Sum("mw"))["mw"] or 0)
    last_day, seed, chosen = season_of(season)[1], secrets.randbits(64), []
    entered = [
        each for each in offers.filter(state=State.SUBMITTED).order_by("pk") if each.asset.is_enrolled_on(last_day)
    ]
    Random(seed).shuffle(entered)
    for heeds_goals in (True, False) if fills else (True,):
        for offer in (offer for offer in entered if offer not in chosen):
            held = taken.get(offer.category, 0) + offer.mw
            if offer.mw <= room and (held <= goals.get(offer.category, 0) or not heeds_goals):
                taken[offer.category], room = held, room - offer.mw
                chosen.append(make_move(PILOT_OFFERS, offer, "select", actor=None, now=now))
    drawn = f"Selected {len(chosen)} of {counted(len(entered), 'offer')}, with the seed {seed}"
    audit(actor, f"Held the pilot's draw for {season_name(season)}", reason=drawn, now=now)
    return chosen
