"""Times the slowest address of every route, from each person's home page and the API's root."""

import re
from collections.abc import Callable
from statistics import median, quantiles
from typing import NamedTuple

from benchmarks.crawling import SLOW_MILLISECONDS, Visitor, crawl
from benchmarks.month import finish, prepare, timed
from benchmarks.report import show
from tests.stack import Program, Stack

# The first reads every kind of record, and the second has five years of statements.
PEOPLE = [
    "auditor",
    "p0000",
    "trader",
    "settlements",
    "reviewer",
    "credit",
    "monitor",
    "auction_manager",
    "sponsor",
    "provider",
]
SAMPLES, TARGET, ENOUGH_SECONDS = 20, 100, 3
THREADS = 2
SLOWEST_NAMED = 12
# Words in every name, in many, in one and in none; numbers; and later pages.
SEARCHES = [
    *("company", "unit", "wind", "a", "unit+100040", "company+p0001", "nonsense"),
    *("wind+3", "unit+12", "unit+zq", "unit+q", "bilateral+1200", "bilateral+12", "12", "zq", "2019"),
    *("company&start=8", "company&start=16", "wind+3&start=10"),
]
# These people also sort and filter each list in every way that it offers, and open its last page.
SORTERS = ("auditor", "p0000")
_ASKS = re.compile(r"\?(?!period=|month=|auction=)")
_AUCTION_LISTS = {
    "auctions": ("/api/v1/forward-auctions/", "/api/v1/auction-resources/?auction={}"),
    "reconfigurations": ("/api/v1/reconfiguration-auctions/", "/api/v1/reconfiguration-resources/?auction={}"),
}


class Timing(NamedTuple):
    p95: float
    median: float


def _time(visitor: Visitor, path: str) -> Timing:
    for _ in range(THREADS):  # each has a connection of its own, with its own statements to plan
        visitor.get(path)
    samples: list[float] = []
    while len(samples) < SAMPLES and sum(samples) < ENOUGH_SECONDS * 1000:
        samples.append(visitor.milliseconds(path))
    p95 = quantiles(samples, n=20, method="inclusive")[-1] if len(samples) > 1 else samples[0]
    return Timing(p95, median(samples))


def _ask_the_worker(stack: Stack, tokens: dict[str, str]) -> int:
    """So that there are answers for the pages to show. Gives the ID of a run that awaits review."""
    trader, staff = (Program(stack.url, tokens[name]) for name in ("p0000", "staff-settlements"))
    with timed("An estimate's job at 10×"):
        finish(trader, trader("forecasts/estimate/", {"month": "2018-10"})["job"])
    run = staff("runs/", {"month": "2018-10"})
    finish(staff, run["job"])
    return run["id"]


def _largest_pages(stack: Stack, unissued_run: int) -> dict[str, list[str]]:
    """By person, those that no link near the top of a list leads to."""
    [(run, line)] = stack.sql(
        "SELECT run_id, id FROM runs_line WHERE participant_id = 'P0000' AND item = 'performance_payment' LIMIT 1"
    )
    searches = [f"/find/?q={words}" for words in SEARCHES]
    return {
        "auditor": [f"/runs/{run}/", "/api/v1/find/?q=company", *searches],
        "settlements": [f"/runs/{unissued_run}/"],
        "p0000": [
            f"/statements/lines/{line}/",
            *searches,
            "/positions/?period=2019-20",
            "/estimate/?month=2018-10",
            "/bilaterals/scores/2018-09/",
        ],
    }


class Timer:
    def __init__(self, stack: Stack) -> None:
        self._stack, self._visited = stack, 0
        self._routes: set[tuple[str, str]] = set()
        self._times: dict[tuple[str, str, str], Timing] = {}

    def _crawl(self, starts: Callable[[str], list[str]], when: str = "", within: str = "/") -> None:
        keys = prepare(self._stack, "sessions", *PEOPLE)
        for person in PEOPLE:
            visitor = Visitor(self._stack.url, keys[person])
            for route, (took, path) in crawl(visitor, starts(person), sorts=person in SORTERS, within=within).items():
                self._visited += 1
                if (when, route) not in self._routes or took > SLOW_MILLISECONDS:
                    self._routes.add((when, route))
                    self._times[person, path, when] = _time(visitor, path)

    def time_every_route(self, tokens: dict[str, str]) -> None:
        largest = _largest_pages(self._stack, _ask_the_worker(self._stack, tokens))
        self._crawl(lambda person: [*largest.get(person, []), "/", "/api/v1/"])

    def time_an_auction(self, address: str, when: str) -> None:
        """Its pages differ with its state, and so do the home pages."""
        self._stack.sql("ANALYZE")
        _, kind, key, _ = address.split("/")
        starts = [address, "/", "/api/v1/todos/", *(each.format(key) for each in _AUCTION_LISTS[kind])]
        self._crawl(lambda _: starts, f", {when}", within=f"/{kind}/")

    def report(self) -> None:
        times = self._times
        slow = [path for (_, path, _), timing in times.items() if timing.p95 > TARGET]
        show(
            f"Pages and API lists: {len(self._routes)} routes, counted for each person who has them", self._visited, ""
        )
        show(f"Of the {len(times)} that were timed, those with a p95 over {TARGET} ms", len(slow), "", 0)
        show("  of which searched, sorted, filtered or paged", sum(bool(_ASKS.search(path)) for path in slow), "")
        show("The median page's p95", median(timing.p95 for timing in times.values()), "ms", TARGET)
        show("The slowest page's p95", max(times.values()).p95, "ms", TARGET)
        show("The highest median of any page", max(timing.median for timing in times.values()), "ms")
        slowest = sorted(times.items(), key=lambda item: -item[1].p95)
        for (person, path, when), timing in slowest[: max(len(slow), SLOWEST_NAMED)]:
            show(f"  {path}, as {person}{when} (median {timing.median:.0f} ms)", timing.p95, "ms")
