"""Follows links from each person's home page and the API's root, and times the slowest address of every route."""

import re
import time
from collections import defaultdict
from html import unescape
from statistics import median, quantiles

import requests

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
# A page's cost depends on its record's kind and state, so several of each route are tried.
ADDRESSES = 6
# A route that has been timed for one person is timed again for any whom it takes this long.
WORTH_TIMING = TARGET / 2
THREADS = 2
# Words in every name, in many, in one and in none; numbers; and later pages.
SEARCHES = [
    *("company", "unit", "wind", "a", "unit+100040", "company+p0001", "nonsense"),
    *("wind+3", "unit+12", "bilateral+1200", "bilateral+12", "12", "zq", "2019", "company&start=8", "company&start=16"),
]
# These people also sort and filter each list in every way that it offers, and open its last page.
SORTERS, WORDS = ("auditor", "p0000"), ("unit", "company", "wind", "p0001", "nonsense")
_ASKS = re.compile(r"\?(?!period=|month=)")
_NOT_PAGES = re.compile(r"export=|/(export|csv|pdf|xlsx)/$|/accounts/|/static/|/api/v1/(docs|schema)|^/notices/\d")


def _route(path: str) -> str:
    return re.sub(
        r"/(move|moves|sections)/\w+", r"/\1/…", re.sub(r"/[^/]*\d[^/]*(?<!/v1)(?=/)", "/#", path.partition("?")[0])
    )


def _milliseconds(session: requests.Session, address: str) -> float:
    start = time.perf_counter()
    session.get(address, timeout=300)
    return (time.perf_counter() - start) * 1000


def _samples(session: requests.Session, address: str) -> list[float]:
    for _ in range(THREADS):  # each has a connection of its own, with its own statements to plan
        session.get(address, timeout=300)
    samples: list[float] = []
    while len(samples) < SAMPLES and sum(samples) < ENOUGH_SECONDS * 1000:
        samples.append(_milliseconds(session, address))
    return samples


def _other_views(path: str, answer: requests.Response) -> list[str]:
    if path.startswith("/api/"):
        queries = ["page=last", *(f"q={word}" for word in WORDS)] if '"next":"http' in answer.text else []
        return [f"{path}?{query}" for query in queries]
    if not (columns := re.findall(r'href="\?sort=-?(\w+)"', answer.text)):
        return []
    choices = re.findall(r'<select name="(\w+)".*?value="([^"]+)"', answer.text, re.DOTALL)
    sorts = (f"sort={sign}{column}" for column in columns for sign in ("", "-"))
    queries = ["page=1000000", *sorts, *(f"q={word}" for word in WORDS), *map("=".join, choices)]
    return [f"{path}?{query}" for query in queries]


def _crawl(session: requests.Session, url: str, starts: list[str], *, sorts: bool) -> dict[str, tuple[float, str]]:
    """For each route, the milliseconds and the path of the slowest of its first few addresses.

    A list's other views count as one more route.
    """
    waiting, tried, slowest, views = [*starts], defaultdict(set), {}, set()
    for path in waiting:
        route = path if path in starts else _route(path) + "?" * (path in views)
        if path in tried[route] or (len(tried[route]) >= ADDRESSES and path not in views) or _NOT_PAGES.search(path):
            continue
        tried[route].add(path)
        answer = session.get(url + path, timeout=300, allow_redirects=False)
        assert answer.status_code < 500, path
        if answer.status_code != 200 or "Content-Disposition" in answer.headers:
            continue
        waiting += map(unescape, re.findall(r'href="(/[^"?#]*)"', answer.text))
        if sorts and "?" not in path and len(tried[route]) == 1:
            views.update(others := _other_views(path, answer))
            waiting += others
        if path == "/api/v1/":
            waiting += [address.removeprefix(url) for address in answer.json().values()]
        took = answer.elapsed.total_seconds() * 1000
        if took > WORTH_TIMING:  # a first request also compiles templates and plans statements
            took = _milliseconds(session, url + path)
        slowest[route] = max((took, path), slowest.get(route, (0, "")))
    return slowest


def _p95(samples: list[float]) -> float:
    return quantiles(samples, n=20, method="inclusive")[-1] if len(samples) > 1 else samples[0]


def _ask_the_worker(stack: Stack, tokens: dict[str, str]) -> int:
    """So that there are answers for the pages to show. Gives the ID of a run that awaits review."""
    trader, staff = (Program(stack.url, tokens[name]) for name in ("p0000", "staff-settlements"))
    with timed("An estimate's job at 10×"):
        finish(trader, trader("forecasts/estimate/", {"month": "2018-10"})["job"])
    run = staff("runs/", {"month": "2018-10"})
    finish(staff, run["job"])
    return run["id"]


def measure(stack: Stack, tokens: dict[str, str]) -> None:
    unissued = _ask_the_worker(stack, tokens)
    keys, times = prepare(stack, "sessions", *PEOPLE), {}
    [(run, line)] = stack.sql(
        "SELECT run_id, id FROM runs_line WHERE participant_id = 'P0000' AND item = 'performance_payment' LIMIT 1"
    )
    searches = [f"/find/?q={words}" for words in SEARCHES]
    largest = {
        "auditor": [f"/runs/{run}/", "/api/v1/find/?q=company", *searches],
        "settlements": [f"/runs/{unissued}/"],
        "p0000": [
            f"/statements/lines/{line}/",
            *searches,
            "/positions/?period=2019-20",
            "/estimate/?month=2018-10",
            "/bilaterals/scores/2018-09/",
        ],
    }
    timed_routes, visited = set(), 0
    for person in PEOPLE:
        session = requests.Session()
        session.trust_env, session.cookies["sessionid"] = False, keys[person]
        starts = [*largest.get(person, []), "/", "/api/v1/"]
        for route, (took, path) in _crawl(session, stack.url, starts, sorts=person in SORTERS).items():
            visited += 1
            if route not in timed_routes or took > WORTH_TIMING:
                timed_routes.add(route)
                times[person, path] = _p95(_samples(session, stack.url + path))
    slow = {page: p95 for page, p95 in times.items() if p95 > TARGET}
    show(f"Pages and API lists: {len(timed_routes)} routes, counted for each person who has them", visited, "")
    show(f"Of the {len(times)} that were timed, those with a p95 over {TARGET} ms", len(slow), "", 0)
    show("  of which searched, sorted, filtered or paged", sum(bool(_ASKS.search(path)) for _, path in slow), "")
    show("The median page's p95", median(times.values()), "ms", TARGET)
    for (person, path), p95 in sorted(slow.items(), key=lambda item: -item[1]):
        show(f"  {path}, as {person}", p95, "ms")
