"""Any sequence of moves, against a plain model of the ledger that predicts each approval."""

from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from portal.errors import Refusal
from portal.market.models import ObligationEntry
from portal.workflow.sweeps import make_due_moves
from settlement.bilaterals.models import Bilateral
from settlement.bilaterals.services import review_held
from tests.bilaterals.helpers import JULY, PERIOD, window
from tests.world import CLOSE, JUNE, MAY

pytestmark = pytest.mark.slow

OCTOBER = JUNE.plus(4)
# The term of each deal, as far as the three months that the model follows.
TERMS = [
    ({"month": JUNE}, [JUNE]),
    ({"month": JULY}, [JULY]),
    ({"kind": "annual", "period": PERIOD}, [JUNE, JULY, OCTOBER]),
    ({"kind": "seasonal", "period": PERIOD, "season": "winter"}, [OCTOBER]),
]
QUALIFIED = {JUNE: {"A": 120, "B": 80}, JULY: {"A": 120, "B": 80}, OCTOBER: {"A": 130, "B": 95}}
amounts = st.sampled_from(["0.001", "10", "15", "20", "20.001", "30", "45"]).map(Decimal)
picks = st.integers(0, 50)


class Trading(RuleBasedStateMachine):
    def __init__(self, world, seen):
        super().__init__()
        self.world, self.seen, self.now = world, seen, MAY
        self.savepoint = transaction.savepoint()
        self.people = {"GEN": world.seller, "GEN2": world.buyer}
        self.held = {month: {"A": 100, "B": 50} for month in QUALIFIED}
        self.months = {}

    def teardown(self):
        self.seen.update(Bilateral.objects.values_list("state", flat=True))
        transaction.savepoint_rollback(self.savepoint)

    def pick(self, number, *states):
        """Mostly one that the move suits, and otherwise any."""
        deals = list(Bilateral.objects.filter(state__in=states)) or list(Bilateral.objects.all())
        return deals[number % len(deals)]

    def attempt(self, deal, move, actor):
        try:
            return self.world.move(deal, move, actor, self.now, version=deal.version)
        except Refusal:
            return None

    @initialize()
    def compete(self):
        """Deals that each fit alone, so that the limits are in play from the start."""
        for terms, mw in ((TERMS[0], "20"), (TERMS[2], "15"), (TERMS[0], "10")):
            self.submit(terms, "AB", "GEN", Decimal(mw))
            self.confirm(0)

    @rule(
        terms=st.sampled_from(TERMS), way=st.sampled_from(["AB", "BA"]), by=st.sampled_from(["GEN", "GEN2"]), mw=amounts
    )
    def submit(self, terms, way, by, mw):
        sides = {"transferring_resource": way[0], "acquiring_resource": way[1]}
        with suppress(Refusal):
            self.months[self.world.enter(mw, actor=self.people[by], now=self.now, **terms[0], **sides).pk] = terms[1]

    @rule(number=picks)
    def confirm(self, number):
        deal = self.pick(number, "submitted", "held")
        if self.attempt(deal, "confirm", self.people[deal.counterparty.pk]):
            assert self.now <= CLOSE

    @rule(number=picks, by=st.sampled_from(["GEN", "GEN2"]), mw=amounts)
    def edit(self, number, by, mw):
        deal = self.pick(number, *Bilateral.PENDING)
        with suppress(Refusal):
            edited = self.world.edit(deal, self.people[by], self.now, mw=mw)
            assert deal.state in Bilateral.PENDING
            assert mw == deal.mw or (edited.confirmed_at, edited.submitter.pk) == (None, by)

    @rule(number=picks)
    def withdraw(self, number):
        deal = self.pick(number, "submitted", "approved")
        if self.attempt(deal, "withdraw", self.people[deal.submitter.pk]):
            assert deal.state in Bilateral.PENDING

    @precondition(lambda self: self.now <= CLOSE)
    @rule(days=st.sampled_from([2, 6]))
    def wait(self, days):
        self.now += timedelta(days=days)
        review_held(self.now)
        make_due_moves(self.now)
        assert self.now <= CLOSE or not Bilateral.objects.filter(state__in=["submitted", "held"]).exists()

    @rule(number=picks)
    def approve(self, number):
        deal = self.pick(number, "confirmed")
        sheds, takes, months = deal.transferring.code, deal.acquiring.code, self.months[deal.pk]
        fits = all(deal.mw <= min(self.held[m][sheds], QUALIFIED[m][takes] - self.held[m][takes]) for m in months)
        approved = bool(self.attempt(deal, "approve", self.world.reviewer))
        assert approved == (fits and deal.state == "confirmed")
        self.seen.update(["over the limit"] if deal.state == "confirmed" and not fits else [])
        for month in months if approved else ():
            self.held[month][sheds] -= deal.mw
            self.held[month][takes] += deal.mw

    @invariant()
    def the_total_never_changes_and_no_limit_is_passed(self):
        entries = list(ObligationEntry.objects.values_list("resource__code", "first_month", "last_month", "mw"))
        for month, qualified in QUALIFIED.items():
            held = {
                c: sum(mw for code, first, last, mw in entries if code == c and first <= month <= last) for c in "AB"
            }
            assert (held, sum(held.values())) == (self.held[month], 150)
            assert all(0 <= held[code] <= qualified[code] for code in "AB")


def test_any_sequence_of_moves_keeps_the_total_and_every_limit(world):
    window("monthly_bilateral", JULY, opens_at=MAY + timedelta(days=2))
    window("third_annual_bilateral")
    seen = set()
    options = {"deadline": None, "derandomize": True, "suppress_health_check": list(HealthCheck)}
    run_state_machine_as_test(
        lambda: Trading(world, seen), settings=settings(max_examples=25, stateful_step_count=25, **options)
    )
    assert seen >= {"approved", "withdrawn", "lapsed", "over the limit"}
