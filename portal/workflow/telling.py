"""Who hears of a change to a record."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from portal.accounts.models import User
from portal.accounts.selectors import holders_of
from portal.workflow.definition import Party, Record
from portal.workflow.models import Notice
from portal.workflow.notices import deliver, notice_to


def tell(
    parties: Iterable[Party[Record]], record: Record, actor: User | None, *, subject: str, body: str, now: datetime
) -> None:
    deliver(notices_for(parties, record, actor, subject=subject, body=body, now=now))


def notices_for(
    parties: Iterable[Party[Record]], record: Record, actor: User | None, *, subject: str, body: str, now: datetime
) -> list[Notice]:
    people = holders_of({(party.role, party.organisation_id(record)) for party in parties})
    others = [person for person in people if person != actor]
    readers = others if record.IS_OPEN_TO_ITS_PARTIES else _who_may_see(record, others)
    text, url = f"{record.summary()}\n\n{body}".strip(), record.get_absolute_url()
    return [notice_to(reader, subject=subject, body=text, url=url, now=now) for reader in readers]


def _who_may_see(record: Record, people: Iterable[User]) -> Iterator[User]:
    """A draft is hidden from staff, and so is any notice about it."""
    this: Any = type(record)._default_manager.filter(pk=record.pk)
    may_see: dict[tuple[object, ...], bool] = {}
    with_roles = User.objects.filter(pk__in=[person.pk for person in people]).with_roles()
    for person in with_roles.select_related("organisation"):
        if (kind := (person.organisation_id, *person.roles)) not in may_see:
            may_see[kind] = this.visible_to(person).exists()
        if may_see[kind]:
            yield person
