"""`fcm clear`, on invented auctions of New England's size."""

import statistics
import tempfile
from pathlib import Path
from random import Random

from benchmarks.market import write
from benchmarks.report import run_process, show
from tests.stack import FCM

OFFERS, SEEDS = 1300, range(5)
# Each zone's kind, and its share of the offers.
ZONES = {"Pool": ("rest_of_pool", 45), "Boston": ("import", 12), "Southeast": ("import", 20), "North": ("export", 23)}
SHAPES = ("demand curves", "fixed requirements", "two-sided")


def write_auction(folder: Path, shape: str, random: Random) -> None:
    offers, offered = [], dict.fromkeys(ZONES, 0.0)
    for number in range(OFFERS):
        (zone,) = random.choices(list(ZONES), [share for _, share in ZONES.values()])
        mw = round(min(random.lognormvariate(2.4, 1.5), 1200) + 0.1, 3)
        side = "demand" if shape == "two-sided" and number % 2 else "supply"
        price = round(random.uniform(0, 14) + (2 if ZONES[zone][0] == "import" else 0), 3)
        offers.append((f"offer-{number}", zone, side, mw, price, mw if number % 3 else ""))
        offered[zone] += mw
    write(folder / "offers.csv", "offer zone side mw price minimum_mw", offers)

    target, total = {zone: round(mw * 0.6) for zone, mw in offered.items()}, round(sum(offered.values()) * 0.6)
    zones, points = [], [("", total, 18), ("", total, 0)]
    if shape == "demand curves":
        points = [("", round(total * share), price) for share, price in ((0.95, 18), (1, 8), (1.04, 3), (1.1, 0))]
    for zone, (kind, _) in ZONES.items():
        mw = target[zone]
        if shape == "demand curves":
            zones.append((zone, kind, 0, "", ""))
            prices = {"import": (10, 2, 0), "export": (0, -2, -10)}.get(kind, ())
            points += [(zone, round(mw * (0.9 + step / 10)), price) for step, price in enumerate(prices)]
        else:
            held = mw if shape == "two-sided" else 0
            zones.append((zone, kind, held, mw if kind == "import" else "", mw if kind == "export" else ""))
    write(folder / "zones.csv", "zone kind held_mw minimum_mw maximum_mw", zones)
    if shape != "two-sided":
        write(folder / "demand_curves.csv", "zone mw price", points)


def seconds_to_clear(shape: str, seed: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        write_auction(Path(folder), shape, Random(seed))
        return run_process(FCM, "clear", folder)[0]


def measure() -> None:
    for shape in SHAPES:
        times = [seconds_to_clear(shape, seed) for seed in SEEDS]
        show(f"fcm clear, {shape}: the median of five", statistics.median(times), "s")
