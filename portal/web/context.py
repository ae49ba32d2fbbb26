from functools import cache, partial
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from portal import clock
from portal.accounts.models import User
from portal.prepared import prepared
from portal.web.registry import menu_for
from portal.workflow.models import Notice

MOST_COUNTED = 99
_address = cache(reverse)


@prepared
def _unread(user: int) -> QuerySet[Notice, int]:
    return Notice.objects.filter(user=user, read_at=None).order_by().values_list("pk", flat=True)[: MOST_COUNTED + 1]


def _unread_count(user: User) -> int | str:
    count = len(_unread(user.pk))
    return count if count <= MOST_COUNTED else f"{MOST_COUNTED}+"


def page_frame(request: HttpRequest) -> dict[str, Any]:
    """What the header and menu of every page need. Templates call the functions only if they use them."""
    frame: dict[str, Any] = {"demo_mode": settings.DEMO, "market_time": clock.now}
    user = getattr(request, "user", None)
    if isinstance(user, User):
        links = [(item, _address(item.route)) for item in menu_for(user)]
        current = max((url for _, url in links if request.path.startswith(url)), key=len, default=None)
        frame["menu"] = [
            {"section": item.section, "label": item.label, "url": url, "current": url == current} for item, url in links
        ]
        frame["unread_notices"] = partial(_unread_count, user)
    return frame
