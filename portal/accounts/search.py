from portal.accounts.models import User
from portal.web.filters import MOST_WORDS
from portal.web.matching import in_any
from portal.web.registry import MOST_HITS, Hit, Hits


def find_people(user: User, text: str) -> Hits:
    holds = (in_any(["name", "username", "email"], word) for word in text.split()[:MOST_WORDS])
    people = User.objects.visible_to(user).filter(*holds, is_active=True).select_related("organisation")[:MOST_HITS]
    return Hits(
        "People",
        [
            Hit(each.name, f"{each.email} · {each.organisation}", each.organisation.get_absolute_url())
            for each in people
        ],
    )
