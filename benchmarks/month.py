"""Loads a market into PostgreSQL, and runs and issues its month through the API and a worker."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.report import show
from tests.stack import Program, Stack, wait_for

MONTH_TARGETS = {1: 5, 10: 60}


@contextmanager
def timed(what: str, target: float | None = None) -> Iterator[None]:
    start = time.perf_counter()
    yield
    show(what, time.perf_counter() - start, "s", target)


def prepare(stack: Stack, step: str, *arguments: object) -> dict[str, str]:
    """Runs a function of `preparing` inside the portal, and gives its answer."""
    call = f"from benchmarks import preparing; import json; print(json.dumps(preparing.{step}(*{arguments!r})))"
    return json.loads(stack.python(call))


def finish(program: Program, job: dict[str, object]) -> None:
    def state_at_the_end() -> str | None:
        time.sleep(0.1)
        state = program(f"jobs/{job['id']}/")["state"]
        return state if state in ("done", "failed") else None

    assert wait_for(state_at_the_end, 600) == "done", job


def settle(stack: Stack, tokens: dict[str, str], month: str) -> None:
    preparer, approver = (Program(stack.url, tokens[name]) for name in ("staff-settlements", "staff-approver"))
    run = preparer("runs/", {"month": month})
    with timed("  of which the run"):
        finish(preparer, run["job"])
    with timed("  and the issue"):
        approver(f"runs/{run['id']}/issue/", {"acknowledge_warnings": True})


def measure(stack: Stack, scale: int, folder: Path) -> dict[str, str]:
    """Gives each person's token."""
    with timed(f"fcm load_market at {scale}×", 60):
        stack.fcm("load_market", folder)
    tokens = prepare(stack, "add_people")
    stack.sql("ANALYZE")
    Program(stack.url, tokens["staff-settlements"])("runs/")  # the server's first request loads its code
    with timed(f"Run and issue the month at {scale}×", MONTH_TARGETS[scale]):
        settle(stack, tokens, "2018-09")
    return tokens
