"""One search over the menu, every list, and whatever else an app registers."""

from django.urls import reverse

from portal.accounts.models import User
from portal.web.filters import words_in
from portal.web.list_search import hits_in_lists
from portal.web.registry import Hit, Hits, menu_for, other_hits


def find(user: User, text: str) -> list[Hits]:
    """The kinds with a record of exactly that name come first."""
    if not (words := words_in(text)):
        return []
    pages = [item for item in menu_for(user) if all(word in item.label.casefold() for word in words)]
    in_menu = Hits("Pages", [Hit(item.label, "", reverse(item.route)) for item in pages])
    found = [group for group in (in_menu, *other_hits(user, text), *hits_in_lists(user, text)) if group.hits]
    return sorted(found, key=lambda group: words_in(group.hits[0].name) != words)
