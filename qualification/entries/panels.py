"""What an entry's page shows. Each app that has something to say of an entry adds a source from its `hooks`."""

from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.accounts.selectors import prepared_for_reader
from portal.web.blocks import Panel, PanelSource, panels_from
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from qualification.entries.models import Entry

_sources: dict[int, PanelSource] = {}


def add_entry_panel(source: PanelSource, position: int) -> None:
    _sources[position] = source


def entry_panels(entry: Entry, user: User, now: datetime) -> list[Panel]:
    facts = {
        "Lead participant": entry.company,
        "Type": f"{entry.get_type_display()}, {'new' if entry.is_new else 'existing'}",
        "Location": f"{entry.get_location_display()}, in the Capacity Zone {entry.zone.name}",
        "Summer": f"{figures.mw(entry.summer_mw)} MW",
        "Winter": f"{figures.mw(entry.winter_mw)} MW",
    }
    others = panels_from((source for _, source in sorted(_sources.items())), entry, user, now)
    return [Panel("Qualified Capacity", answers=titled("", facts)), *others]


def acts_for(user: User, entry: Entry) -> bool:
    return user.has_role(Role.MAINTAINER) and user.organisation_id == entry.company_id


@prepared_for_reader
def _sent_about(user: User, entry: int, *, model: Any, fields: tuple[str, ...]) -> QuerySet[Any]:
    names_it = Q(*((field, entry) for field in fields), _connector=Q.OR)
    records: QuerySet[Any] = model.objects.visible_to(user).filter(names_it).with_details()
    return records


def links_to(model: Any, entry: Entry, user: User, fields: tuple[str, ...] = ("entry",)) -> list[tuple[str, str]]:
    """The records that have the entry in one of these fields."""
    records = _sent_about(user, entry.pk, model=model, fields=fields)
    return [(f"{record} ({record.get_state_display()})", record.get_absolute_url()) for record in records]
