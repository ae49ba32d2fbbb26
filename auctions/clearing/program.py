"""The offers and limits of an auction, as a mixed-integer program for HiGHS."""

from collections import defaultdict
from collections.abc import Iterable

from highspy import Highs, HighsModelStatus, highs_linear_expression, highs_var

from auctions.clearing.areas import Area
from auctions.clearing.curves import Bound

_OPTIONS: dict[str, bool | int | float] = {
    "output_flag": False,
    # One thread, and no limit on time, so that the same input always gives the same result.
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.002,
    # The default would let a 1,000 MW offer that is left out supply a kW.
    "mip_feasibility_tolerance": 1e-9,
}


class Program:
    def __init__(self, system: Area) -> None:
        self.highs = Highs()  # type: ignore[no-untyped-call]
        for option, value in _OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.system = system
        self.taken: dict[str, highs_var] = {
            offer.name: self.highs.addBinary() for offer in system.offers if offer.is_choice
        }
        # The part of each offer that clears, from 0 to 1.
        self.share = {
            offer.name: self.taken[offer.name] if offer.minimum_mw == offer.mw else self.highs.addVariable(0, 1)
            for offer in system.offers
        }
        self._link_choices()
        # Each area's cleared supply less its cleared demand.
        self.change = {area: self._add_change(area) for area in system.with_parts()}

    def _link_choices(self) -> None:
        groups = defaultdict(list)
        for offer in (offer for offer in self.system.offers if offer.is_choice):
            share, taken = self.share[offer.name], self.taken[offer.name]
            if offer.minimum_mw < offer.mw:
                self.highs.addConstr(share <= taken)
                self.highs.addConstr(float(offer.mw) * share >= float(offer.minimum_mw) * taken)
            if offer.after:
                self.highs.addConstr(taken <= self.share[offer.after])
            for group in offer.groups:
                groups[group].append(taken)
        for members in groups.values():
            self.highs.addConstr(self.total(members) <= 1)

    def _add_change(self, area: Area) -> highs_var:
        change: highs_var = self.highs.addVariable()
        self.bound(change, area.minimum_mw - area.held_mw, area.maximum_mw - area.held_mw)
        cleared = self.total(float(offer.sign * offer.mw) * self.share[offer.name] for offer in area.offers)
        self.highs.addConstr(cleared - change == 0)
        return change

    def total(self, terms: Iterable[highs_linear_expression | highs_var]) -> highs_linear_expression:
        return self.highs.qsum(terms)

    def cost(self) -> highs_linear_expression:
        """Of the cleared offers, less the worth of the cleared bids."""
        return self.total(
            float(each.sign * each.mw * each.price) * self.share[each.name] for each in self.system.offers
        )

    def bound(self, variable: highs_var, least: Bound, most: Bound) -> None:
        self.highs.changeColBounds(variable.index, float(least), float(most))

    def limit(self, area: Area, least_mw: Bound, most_mw: Bound) -> None:
        self.bound(self.change[area], least_mw - area.held_mw, most_mw - area.held_mw)

    def maximise(self, objective: highs_linear_expression) -> frozenset[str] | None:
        """The offers to take, or None if there is no way to keep within the limits."""
        self.highs.maximize(objective)
        if self.highs.getModelStatus() == HighsModelStatus.kInfeasible:
            return None
        if not self.highs.getSolution().value_valid:
            raise RuntimeError(f"HiGHS stopped with {self.highs.getModelStatus()}")
        values = self.highs.getSolution().col_value
        return frozenset(name for name, taken in self.taken.items() if round(values[taken.index]))
