from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_date, eastern_time, show_day
from portal.prepared import prepared
from portal.vocabulary import Programme
from portal.web.registry import Todo
from portal.wording import some_of
from settlement.inputs.changes import until_the_market_changes
from settlement.load_response.measuring import PROGRAMME_TABLES, programme_around
from settlement.load_response.models import Asset, MeterDay
from settlement.rules.response.dispatches import Schedule, dispatched_days
from settlement.runs.dates import last_correction

# III.E.4.4.2
DAILY_DATA_DUE = timedelta(hours=36)
REMINDS_FOR = timedelta(days=100)


def _metered(company: str) -> QuerySet[Asset]:
    return Asset.objects.filter(participant=company).exclude(programme=Programme.PROFILED)


@prepared
def _any_metered(company: str) -> QuerySet[Asset, int]:
    return _metered(company).order_by().values_list("pk", flat=True)[:1]


def _dispatched(assets: QuerySet[Asset], today: date) -> list[tuple[str, date, str, bool]]:
    """Each asset's ID and day, with its name and whether it reports late."""
    programme = programme_around(assets, today - REMINDS_FOR, today)
    schedule = Schedule(programme)
    return [
        (asset.asset, day, asset.name, asset.late_reporting)
        for asset in programme.assets
        for day in dispatched_days(schedule.dispatches(asset))
        if today - REMINDS_FOR <= day < today
    ]


def meter_data_due(user: User, now: datetime) -> Iterator[Todo]:
    """For each recent day on which one of the company's assets was dispatched, and that lacks readings."""
    if not user.has_role(Role.MAINTAINER) or not _any_metered(user.organisation_id):
        return
    assets, today = _metered(user.organisation_id), eastern_date(now)
    dispatched = until_the_market_changes(
        f"dispatched-{user.organisation_id}", lambda: _dispatched(assets, today), as_of=today, tables=PROGRAMME_TABLES
    )
    metered = MeterDay.objects.filter(asset__in=assets, day__in={day for _, day, *_ in dispatched}, is_complete=True)
    complete = set(metered.values_list("asset", "day"))
    lacking: dict[tuple[date, bool], list[str]] = {}
    for asset, day, name, is_late in dispatched:
        if (asset, day) not in complete:
            lacking.setdefault((day, is_late), []).append(name)
    for (day, is_late), names in sorted(lacking.items()):
        due = last_correction(Month.of(day)) if is_late else eastern_time(day + timedelta(days=1)) + DAILY_DATA_DUE
        yield Todo(some_of(names, 3), reverse("response:upload"), f"Upload the meter data for {show_day(day)}", due)
