"""Small random auctions against exhaustive search, which shares no code with the engine.

Every quantity is a whole number of MW, so the search over whole MW is exact unless a curve slopes. Then the engine,
which can stop between two of them, must do at least as well.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from random import Random

import pytest

from auctions.clearing.auction import CannotClear, Interface, Side
from auctions.clearing.engine import clear
from tests.clearing.helpers import auction, curve, exact, offer, zone

pytestmark = pytest.mark.slow

SEEDS = range(8)
AUCTIONS_A_SEED = 40
HALF_A_TICK = Fraction(1, 2000)


def random_curve(random, prices, sloped):
    quantities = sorted(random.sample(range(14), 2))
    top, middle, bottom = sorted(random.choices(prices, k=3), reverse=True)
    if sloped:
        return curve((quantities[0], top), (quantities[1], middle), (quantities[1] + 3, bottom))
    return curve((quantities[0], top), (quantities[0], middle), (quantities[1], middle), (quantities[1], bottom))


def random_auction(random, *, sloped=True, rationable=False):
    def sometimes(value):
        return value if random.random() < 0.4 else None

    offers = []
    for number in range(random.randint(1, 6)):
        mw, place = random.randint(1, 4), random.choice(["Pool", "City", "North"])
        terms = {"side": random.choice([Side.SUPPLY, Side.SUPPLY, Side.DEMAND]), "participant": random.choice("PQ")}
        if place == "North" and sometimes(True):
            terms["interface"] = "Tie"
        if not rationable:
            terms["minimum"] = random.choice([0, mw, mw, random.randint(1, mw)])
            terms["group"] = random.choice(["", "", "", "site"])
            terms["after"] = random.choice(["", "", "", f"O{number - 1}" if number else ""])
        offers.append(offer(f"O{number}", mw, random.choice([random.randint(0, 9), 4]), place, **terms))
    premium, discount = (sometimes(random_curve(random, prices, sloped)) for prices in (range(5), range(-4, 1)))
    zones = [
        zone("Pool", random.randint(0, 3)),
        zone("City", random.randint(0, 3), minimum=sometimes(random.randint(0, 5)), curve=premium),
        zone("North", random.randint(0, 3), maximum=sometimes(random.randint(1, 6)), curve=discount),
    ]
    system = random.choice([None, *[random_curve(random, range(12), sloped)] * 2])
    return auction(offers, system, zones, interfaces=[Interface("Tie", "North", exact(random.randint(0, 4)))])


def area_under(demand, mw):
    def from_far_left(end):
        points = [(-99, demand.points[0][1]), *demand.points, (99, demand.points[-1][1])]
        total = 0
        for (left, high), (right, low) in pairwise(points):
            if (width := min(right, end) - left) > 0:
                total += width * (high + (low - high) * width / (right - left) / 2)
        return total

    return from_far_left(mw) - from_far_left(0) if demand else 0


def surplus_of(sale, cleared):
    """In dollars, or None if a rule is broken."""
    sizes = {each.name: each.mw for each in sale.offers}
    chosen = [each for each in sale.offers if cleared[each.name]]
    signed = {each: cleared[each.name] * (1 if each.side == Side.SUPPLY else -1) for each in chosen}
    capacity = {z: z.held_mw + sum(mw for each, mw in signed.items() if each.zone == z.name) for z in sale.zones}
    if (
        any(not each.minimum_mw <= cleared[each.name] <= each.mw for each in chosen)
        or any(each.after and cleared[each.after] != sizes[each.after] for each in chosen)
        or sum(bool(each.groups) for each in chosen) > 1
        or sum(mw for each, mw in signed.items() if each.interface) > sale.interfaces[0].limit_mw
        or any(z.minimum_mw is not None and mw < z.minimum_mw for z, mw in capacity.items())
        or any(z.maximum_mw is not None and mw > z.maximum_mw for z, mw in capacity.items())
        or (not sale.curve and sum(signed.values()))
    ):
        return None
    worth = area_under(sale.curve, sum(capacity.values())) + sum(area_under(z.curve, mw) for z, mw in capacity.items())
    return 1000 * (worth - sum(each.price * mw for each, mw in signed.items()))


def best_by_search(sale):
    amounts = [{0, *range(int(each.minimum_mw), int(each.mw) + 1)} for each in sale.offers]
    names = [each.name for each in sale.offers]
    found = (surplus_of(sale, dict(zip(names, choice, strict=True))) for choice in product(*amounts))
    return max((surplus for surplus in found if surplus is not None), default=None)


def results(seed, **shape):
    random = Random(seed)
    for sale in (random_auction(random, **shape) for _ in range(AUCTIONS_A_SEED)):
        try:
            yield sale, clear(sale)
        except CannotClear:
            assert best_by_search(sale) is None, sale


@pytest.mark.parametrize("sloped", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_choice_of_offers_has_more_surplus(seed, sloped):
    for sale, result in results(seed, sloped=sloped):
        surplus = surplus_of(sale, {name: Fraction(mw) for name, mw in result.cleared_mw.items()})
        assert surplus is not None, sale
        assert abs(surplus - Fraction(result.surplus)) <= Fraction(1, 200), sale
        assert surplus >= best_by_search(sale) - 10, sale


@pytest.mark.parametrize("sloped", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_rationable_offers_clear_consistently_with_their_price(seed, sloped):
    for sale, result in results(seed, sloped=sloped, rationable=True):
        for each in sale.offers:
            margin = (Fraction(result.price_of(each)) - each.price) * (1 if each.side == Side.SUPPLY else -1)
            assert margin < HALF_A_TICK or result.cleared_mw[each.name] == each.mw, sale
            assert margin > -HALF_A_TICK or result.cleared_mw[each.name] == 0, sale


@pytest.mark.parametrize("seed", SEEDS)
def test_prices_are_in_order_and_cover_every_cleared_offer(seed):
    for sale, result in results(seed):
        north, pool, city = (result.zones[name].price for name in ("North", "Pool", "City"))
        assert 0 <= result.interfaces["Tie"].price <= north <= pool <= city, sale
        for each in sale.offers:
            if each.side == Side.SUPPLY and result.cleared_mw[each.name]:
                assert result.price_of(each) >= each.price, sale


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_the_rows_changes_nothing(seed):
    for sale, result in results(seed):
        assert clear(replace(sale, offers=sale.offers[::-1], zones=sale.zones[::-1])) == result, sale
