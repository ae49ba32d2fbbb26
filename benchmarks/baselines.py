"""Baselines for 1,000 assets over 45 days of five-minute data."""

import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.report import run_process, show
from portal.dates import EASTERN
from settlement.baselines_cli import measurer_of, open_meter_data
from settlement.rules.response.dispatches import Schedule
from settlement.rules.response.meters import starts_of
from tests.stack import FCM

ASSETS = [f"LR-{number}" for number in range(1000)]
DAYS = [date(2023, 6, 1) + timedelta(days=later) for later in range(45)]
EVENT_DAYS = DAYS[-6:]
MARKET = {
    "periods": ["period,rules,starting_price,peak_forecast_mw", "2023-24,2018,10,20000"],
    "zones": ["period,zone,kind,clearing_price,peak_mw", "2023-24,Pool,rest_of_pool,2,1000"],
    "participants": ["participant,name", "P,Provider"],
    "resources": ["period,resource,name,participant,zone,type,summer_mw,winter_mw"],
    "obligations": ["resource,first_month,last_month,source,mw"],
    "peak_loads": ["participant,zone,first_month,last_month,peak_mw"],
    "response_assets": [
        "asset,name,participant,load_zone,programme,first_day,mw",
        *(f"{asset},Site,P,ct,thirty_minute,{DAYS[0]},1" for asset in ASSETS),
    ],
    "response_events": [
        "start,end,programme,issued_at",
        *(f"{day} 14:00,{day} 18:00,thirty_minute,{day} 13:30" for day in EVENT_DAYS),
    ],
}


def write(folder: Path) -> None:
    (folder / "market").mkdir()
    for name, rows in MARKET.items():
        (folder / "market" / f"{name}.csv").write_text("\n".join(rows))
    random = np.random.default_rng(0)
    with (folder / "meter.csv").open("wb") as file:
        for day in DAYS:
            times = pl.DataFrame(
                {"interval_start": [start.astimezone(EASTERN).isoformat() for start in starts_of(day)]}
            )
            rows = pl.DataFrame({"asset": ASSETS}).join(times, how="cross")
            rows = rows.with_columns(mw=random.integers(100, 3000, rows.height) / 1000)
            rows.write_csv(file, include_header=day == DAYS[0], float_precision=3)


def every_baseline(folder: Path) -> None:
    programme, meters = open_meter_data(folder / "market", folder / "meter.csv")
    schedule = Schedule(programme)
    measurers = (measurer_of(asset, schedule, meters[asset.asset]) for asset in programme.assets)
    print(sum(measurer.baselines.of(day) is not None for measurer in measurers for day in DAYS), "days have a baseline")


def measure() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write(folder)
        commands = {
            "Every day's baseline for 1,000 assets": (sys.executable, "-m", __name__, folder),
            "fcm baselines, with six events": (FCM, "baselines", folder / "market", folder / "meter.csv"),
        }
        for what, command in commands.items():
            seconds, megabytes = run_process(*command)
            show(what, seconds, "s")
            show("  its memory", megabytes, "MB")


if __name__ == "__main__":
    every_baseline(Path(sys.argv[1]))
