"""Runs the web server, a Celery worker and Celery beat side by side, and stops them together."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

HOST = "127.0.0.1"
SECONDS_TO_STOP = 5

_CELERY = ("celery", "--app=portal.celery")


def _commands(port: int) -> dict[str, tuple[str, ...]]:
    return {
        "web": (
            "gunicorn",
            "portal.wsgi",
            f"--bind={HOST}:{port}",
            "--threads=8",
            "--graceful-timeout=2",
            "--no-control-socket",
        ),
        "worker": (*_CELERY, "worker", "--pool=solo", "--loglevel=INFO", "--without-gossip", "--without-mingle"),
        "beat": (*_CELERY, "beat", "--loglevel=INFO"),
    }


@contextmanager
def running(port: int, logs: Path) -> Iterator[dict[str, subprocess.Popen[bytes]]]:
    logs.mkdir(exist_ok=True)
    environment = {"FCM_SITE_URL": f"http://{HOST}:{port}", **os.environ}
    processes = {}
    try:
        for name, command in _commands(port).items():
            with (logs / f"{name}.log").open("wb") as log:
                processes[name] = subprocess.Popen(
                    [sys.executable, "-m", *command], stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment
                )
        yield processes
    finally:
        _stop(list(processes.values()))


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + SECONDS_TO_STOP
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(deadline - time.monotonic(), 0))
        process.kill()
        process.wait()


def answers(port: int, path: str) -> bool:
    connection = HTTPConnection(HOST, port, timeout=2)
    try:
        connection.request("GET", path)
        connection.getresponse().read()
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
    return True
