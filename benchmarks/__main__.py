"""`make bench`: prints each figure of docs/benchmarks.md. It starts its own PostgreSQL and Redis."""

import argparse
from collections.abc import Mapping, Set
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import baselines, clearing, month, pages, rush, settling
from benchmarks.market import InventedMarket
from benchmarks.report import hardware
from tests.stack import Stack, postgres, wait_for

PARTS = ("settle", "month", "rush", "pages", "jobs", "clearing", "baselines")
# These need the demo's records and five years of history.
_ON_HISTORY = {"pages", "jobs"}
# With the state in which each leaves an auction whose pages are then timed.
_AUCTION_STEPS = {
    "clear_a_reconfiguration": "once it is cleared",
    "approve_the_reconfiguration": "",
    "open_a_round": "in a round",
    "close_the_round": "before approval",
    "approve_the_forward_auction": "",
}
SETTINGS = {"FCM_API_REQUESTS_A_MINUTE": "100000", "EMAIL_URL": "dummymail://"}


def start(stack: Stack) -> None:
    stack.redis()
    stack.fcm("migrate", "--verbosity=0")
    stack.web("--workers=3", f"--threads={pages.THREADS}", "--preload")
    log = stack.worker().log
    wait_for(lambda: "ready." in log.read_text())


def add_history(stack: Stack, tokens: dict[str, str]) -> None:
    month.prepare(stack, "add_periods")
    with month.timed("Run and issue a month with no scarcity at 10×"):
        month.settle(stack, tokens, "2019-06")
    month.prepare(stack, "add_history")
    stack.sql("VACUUM ANALYZE")


def run_inside(stack: Stack, module: str, step: str) -> str:
    """Prints its figures, and gives its answer."""
    *figures, answer = stack.python(f"from benchmarks import {module}; print({module}.{step}())").splitlines()
    print(*figures, sep="\n", flush=True)
    return answer


def measure_month(stack: Stack, scale: int, market: Path) -> dict[str, str]:
    tokens = month.measure(stack, scale, market)
    run_inside(stack, "sweeping", "measure_credit_tests")
    return tokens


def measure_pages_and_jobs(parts: Set[str], stack: Stack, tokens: dict[str, str]) -> None:
    timer = pages.Timer(stack) if "pages" in parts else None
    if timer:
        timer.time_every_route(tokens)
    if "jobs" in parts:
        run_inside(stack, "sweeping", "measure")
    for step, leaves in _AUCTION_STEPS.items():
        address = run_inside(stack, "auctioning", step)
        if timer and leaves:
            timer.time_an_auction(address, leaves)
    if timer:
        timer.report()


def measure_portal(parts: Set[str], markets: Mapping[int, Path], scratch: Path) -> None:
    with postgres(
        "shared_buffers=1GB", "work_mem=32MB", "max_wal_size=4GB", "jit=off", "random_page_cost=1.1"
    ) as server:
        if "month" in parts:
            with Stack(server, scratch / "small", **SETTINGS) as stack:
                start(stack)
                measure_month(stack, 1, markets[1])
        with Stack(server, scratch / "large", **SETTINGS) as stack:
            start(stack)
            if parts & _ON_HISTORY:
                month.prepare(stack, "add_the_demos_records")
            tokens = measure_month(stack, 10, markets[10])
            if parts & {"rush", *_ON_HISTORY}:
                rush.measure(stack, tokens)
            if parts & _ON_HISTORY:
                add_history(stack, tokens)
                measure_pages_and_jobs(parts, stack, tokens)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default, all")
    parts = set(parser.parse_args().parts or PARTS)
    if unknown := parts - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    print(hardware())
    with TemporaryDirectory() as folder:
        markets = {scale: InventedMarket(scale).write(Path(folder, f"market-{scale}")) for scale in (1, 10)}
        if "settle" in parts:
            settling.measure(markets)
        if parts & {"month", "rush", *_ON_HISTORY}:
            measure_portal(parts, markets, Path(folder))
    if "clearing" in parts:
        clearing.measure()
    if "baselines" in parts:
        baselines.measure()


if __name__ == "__main__":
    main()
