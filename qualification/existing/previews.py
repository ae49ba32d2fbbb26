from collections.abc import Iterable
from datetime import datetime

from portal.accounts.models import User
from portal.tables.changes import EXAMPLES, changes_between
from portal.tables.sources import Sheet
from qualification.existing import tables as t
from qualification.existing.exporting import stored_frame
from qualification.existing.loading import load_fleet


def load_and_describe(sheets: Iterable[Sheet], *, actor: User, now: datetime, with_examples: bool) -> str:
    """Examples are the first rows of each kind of change, except in hourly output, which is too long to compare."""
    before = {table: stored_frame(table) for table in t.TABLES if with_examples and table is not t.HOURLY_OUTPUT}
    loaded = load_fleet(sheets, actor=actor, now=now)
    examples = (
        f"• In {table.name}, {about}: {what}"
        for table, frame in before.items()
        for about, what in changes_between(table, frame, stored_frame(table), EXAMPLES)
    )
    return "\n".join([loaded, *examples])
