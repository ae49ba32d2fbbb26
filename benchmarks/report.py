import os
import platform
import subprocess
import time
from pathlib import Path


def show(what: str, value: float, unit: str, target: float | None = None) -> None:
    verdict = "" if target is None else f"target {target:g} {unit}: {'met' if value <= target else 'MISSED'}"
    print(f"{what:<72}{value:>10,.{2 if unit in ('s', '×') else 0}f} {unit:<4}{verdict}", flush=True)


def hardware() -> str:
    about = Path("/proc/cpuinfo").read_text().splitlines() if Path("/proc/cpuinfo").exists() else []
    processor = next((line.partition(": ")[2] for line in about if line.startswith("model name")), platform.machine())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{os.cpu_count()} cores of {processor}, {memory:.0f} GB, Python {platform.python_version()}"


def run_process(*command: str | Path) -> tuple[float, float]:
    """Seconds, and the most megabytes in use."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1024
