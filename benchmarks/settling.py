"""`fcm settle`, against a bare pass of `csv.reader` over the same files. Both are whole processes."""

import sys
from collections.abc import Mapping
from pathlib import Path
from statistics import median

from benchmarks.report import run_process, show
from tests.stack import FCM

RUNS = 5
BARE = """
import csv, pathlib, sys
for path in pathlib.Path(sys.argv[1]).glob("*.csv"):
    with path.open(newline="") as file:
        for _ in csv.reader(file):
            pass
"""


def measure(markets: Mapping[int, Path]) -> None:
    seconds, megabytes, bare = {}, {}, {}
    for scale, folder in markets.items():
        settle = (FCM, "settle", folder, "--month=2018-09", "--format=csv")
        runs = [(*run_process(*settle), run_process(sys.executable, "-c", BARE, folder)[0]) for _ in range(RUNS)]
        seconds[scale], megabytes[scale], bare[scale] = map(median, zip(*runs, strict=True))
        show(f"fcm settle at {scale}×", seconds[scale], "s")
        show(f"Its memory at {scale}×", megabytes[scale], "MB", 1024)
    show("A bare csv.reader pass at 10×", bare[10], "s")
    show("fcm settle at 10×, against that pass", seconds[10] / bare[10], "×", 2)
    show("Growth in time from 1× to 10×", seconds[10] / seconds[1], "×", 10)
    show("Growth in memory from 1× to 10×", megabytes[10] / megabytes[1], "×", 10)
