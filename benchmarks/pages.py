"""Follows links from each person's home page and the API's root, and times one address of every route."""

import re
import time
from collections.abc import Iterator
from html import unescape
from statistics import median, quantiles

import requests

from benchmarks.month import finish, prepare, timed
from benchmarks.report import show
from tests.stack import Program, Stack

# Who reads every kind of record, and who has five years of statements. The rest add pages that these two lack.
READERS = ("auditor", "p0000")
OTHERS = ("trader", "settlements", "reviewer", "credit", "monitor", "auction_manager", "sponsor", "provider")
SAMPLES, TARGET, ENOUGH_SECONDS = 20, 100, 3
THREADS = 2
_NOT_PAGES = re.compile(r"export=|/accounts/|/static/|/api/v1/(docs|schema)|^/notices/\d")


def _shape(path: str) -> str:
    return re.sub(
        r"/(move|moves|sections)/\w+", r"/\1/…", re.sub(r"/[^/]*\d[^/]*(?<!/v1)(?=/)", "/#", path.partition("?")[0])
    )


def _crawl(session: requests.Session, url: str, starts: list[str], seen: set[str]) -> Iterator[tuple[str, list[float]]]:
    waiting = [*starts]
    for path in waiting:
        shape = _shape(path) + (" (of the large market)" if path in starts[:-2] else "")
        if shape in seen or _NOT_PAGES.search(path):
            continue
        seen.add(shape)
        answer = session.get(url + path, timeout=300, allow_redirects=False)
        assert answer.status_code < 500, path
        if answer.status_code != 200 or "Content-Disposition" in answer.headers:
            continue
        waiting += map(unescape, re.findall(r'href="(/[^"?#]*)"', answer.text))
        if path == "/api/v1/":
            waiting += [address.removeprefix(url) for address in answer.json().values()]
        for _ in range(THREADS - 1):  # each has a connection of its own, with its own statements to plan
            session.get(url + path, timeout=300)
        samples: list[float] = []
        while len(samples) < SAMPLES and sum(samples) < ENOUGH_SECONDS * 1000:
            start = time.perf_counter()
            session.get(url + path, timeout=300)
            samples.append((time.perf_counter() - start) * 1000)
        yield shape, samples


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
    keys, times = prepare(stack, "sessions", *READERS, *OTHERS), {}
    [(run, line)] = stack.sql(
        "SELECT run_id, id FROM runs_line WHERE participant_id = 'P0000' AND item = 'performance_payment' LIMIT 1"
    )
    largest = {
        "auditor": [f"/runs/{run}/", "/find/?q=unit+100040"],
        "settlements": [f"/runs/{unissued}/"],
        "p0000": [
            f"/statements/lines/{line}/",
            "/find/?q=unit+100040",
            "/positions/?period=2019-20",
            "/estimate/?month=2018-10",
        ],
    }
    for person in (*READERS, *OTHERS):
        session = requests.Session()
        session.trust_env, session.cookies["sessionid"] = False, keys[person]
        seen = set() if person in READERS else {shape for _, shape in times if "large" not in shape} - {"/"}
        for shape, samples in _crawl(session, stack.url, [*largest.get(person, []), "/", "/api/v1/"], seen):
            times[person, shape] = _p95(samples)
    slow = {page: p95 for page, p95 in times.items() if p95 > TARGET}
    show(f"Of {len(times)} pages and API lists, those with a p95 over {TARGET} ms", len(slow), "", 0)
    show("The median page's p95", median(times.values()), "ms", TARGET)
    for (person, shape), p95 in sorted(slow.items(), key=lambda item: -item[1]):
        show(f"  {shape}, as {person}", p95, "ms")
