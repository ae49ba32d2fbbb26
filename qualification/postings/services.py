from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from django.db import transaction
from django.utils.text import slugify

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import eastern_date, eastern_time, show_time
from portal.errors import Conflict
from portal.market.models import Period, Window
from portal.market.selectors import passed_check
from portal.tables.writer import rows_csv, zipped
from portal.web.blocks import Grid, store_grids
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from portal.workflow.sweeps import apply_once
from qualification.postings.models import Posting
from qualification.postings.tables import PUBLIC_TABLES
from qualification.schedules.selectors import scheduled_periods

PUBLISHERS = (Role.REVIEWER, Role.AUCTION_MANAGER)
FILING_READERS = (Role.REVIEWER, Role.MARKET_MONITOR, Role.AUDITOR)
# The schedule has only the auction's first day.
LONGEST_AUCTION = timedelta(days=7)

# Before its date, a posting would tell competitors of bids that they can still answer.
_NOT_BEFORE: dict[str, Window.Kind] = {
    Posting.Kind.RETIREMENTS: Window.Kind.RETIREMENT,
    Posting.Kind.BIDDERS: Window.Kind.DETERMINATION,
    Posting.Kind.FILING: Window.Kind.DETERMINATION,
    Posting.Kind.AFTER_AUCTION: Window.Kind.AUCTION,
}


def _time_check(period: Period, kind: str, now: datetime) -> Check:
    auction = period.deadline(Window.Kind.AUCTION)
    if kind == Posting.Kind.AFTER_AUCTION and auction and now <= auction + LONGEST_AUCTION:
        return Check(False, f"The auction may run until {show_time(auction + LONGEST_AUCTION)}", "III.13.1.8")
    return passed_check(period, _NOT_BEFORE[kind], now, "III.13.1.8")


@transaction.atomic
def publish(*, actor: User | None, period: Period, kind: str, now: datetime) -> Posting:
    if actor:
        actor.require_role(*PUBLISHERS)
    period = Period.objects.lock(period.pk)
    require([_time_check(period, kind, now)])
    grids, latest = store_grids(PUBLIC_TABLES[kind](period)), period.postings.filter(kind=kind).first()
    if latest and latest.grids == grids:
        raise Conflict(f"“{latest}” is already posted, and nothing in it has changed.")
    posting: Posting = period.postings.create(kind=kind, published_at=now, grids=grids)
    audit(actor, "Published", record=posting, now=now)
    return posting


def publish_due(now: datetime) -> None:
    """On the morning of its last day, whatever staff have not posted themselves."""
    for period in scheduled_periods().prefetch_related("postings"):
        for kind in set(Posting.Kind.values) - {posting.kind for posting in period.postings.all()}:
            due = period.deadline(Window.Kind(kind))
            if due and now >= eastern_time(eastern_date(due)) and _time_check(period, kind, now).passed:
                apply_once(
                    f"post {kind} {period}", now, partial(publish, actor=None, period=period, kind=kind, now=now)
                )


def grids_zip(grids: Iterable[Grid]) -> bytes:
    files = {}
    for grid in grids:
        rows = (
            [Decimal(cell.replace(",", "")) if n in grid.figures else cell for n, cell in enumerate(row)]
            for row in grid.rows
        )
        files[f"{slugify(grid.title)}.csv"] = rows_csv(grid.headings, rows).encode()
    return zipped(files)
