"""Chooses the offers to take, for the greatest surplus (III.13.2.7.4).

HiGHS takes no quadratic objective together with integers. So tangents stand in for the area under each curve, which
can only overstate it, and more are added until a choice's exact surplus comes close enough to that estimate.
"""

from math import inf

from auctions.clearing.areas import Area, Cleared
from auctions.clearing.curves import ZERO
from auctions.clearing.dispatch import dispatch, room_for
from auctions.clearing.program import Program
from portal.numbers import Fraction

# In thousands of dollars a month. The promise is $10.
CLOSE_ENOUGH = 0.005
# Where the first tangents go, in MW from the result that would be best if every offer could be rationed.
FIRST_STEPS = [sign * Fraction(3, 2) ** power / 10 for power in range(30) for sign in (1, -1)]


class _Tangents:
    """One curve's area, measured from a likely quantity so that the solver's numbers stay small."""

    def __init__(self, program: Program, area: Area, likely_mw: Fraction) -> None:
        self.program, self.area = program, area
        self.base = area.curve.area(likely_mw)
        self.worth = program.highs.addVariable(-inf, inf)
        self.drawn: set[tuple[Fraction, Fraction]] = set()
        for mw in (likely_mw, *area.curve.quantities, *(likely_mw + step for step in FIRST_STEPS)):
            self.add(mw)

    def add(self, mw: Fraction) -> None:
        curve, change = self.area.curve, self.program.change[self.area]
        for slope in (curve.price_before(mw), curve.price_after(mw)):
            height = curve.area(mw) - self.base + slope * (self.area.held_mw - mw)
            if (slope, height) not in self.drawn:
                self.drawn.add((slope, height))
                # HiGHS refuses a coefficient that is nearly zero.
                self.program.highs.addConstr(self.worth - round(float(slope), 12) * change <= float(height))

    def refine(self, cleared: Cleared) -> None:
        self.add(self.area.held_mw + Fraction(self.program.highs.val(self.program.change[self.area])))
        self.add(self.area.capacity(cleared))


def best_choice(system: Area) -> frozenset[str] | None:
    """None if no choice keeps within the limits."""
    program = Program(system)
    if not program.taken:
        return program.maximise(program.total([]))
    likely = dispatch(system, {offer.name: (ZERO, offer.mw) for offer in system.offers})
    curves = [_Tangents(program, area, area.capacity(likely)) for area in system.with_parts()]
    objective = program.total(curve.worth for curve in curves) - program.cost()
    tried: dict[frozenset[str], Fraction] = {}
    while (taken := program.maximise(objective)) is not None:
        estimate = program.highs.getInfo().mip_dual_bound + sum(curve.base for curve in curves)
        # A choice's own tangents make its estimate exact, so one that comes up again is the best.
        is_repeat = taken in tried
        cleared = dispatch(system, room_for(system.offers, taken))
        tried[taken] = system.surplus(cleared)
        if is_repeat or estimate - max(tried.values()) <= CLOSE_ENOUGH:
            return max(tried, key=tried.__getitem__)
        for curve in curves:
            curve.refine(cleared)
    return None
