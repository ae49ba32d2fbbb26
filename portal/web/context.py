from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from portal import clock
from portal.accounts.models import User
from portal.web.registry import menu_for
from portal.workflow.models import Notice


def page_frame(request: HttpRequest) -> dict[str, Any]:
    """What the header and menu of every page need. Templates call the functions only if they use them."""
    frame: dict[str, Any] = {"demo_mode": settings.DEMO, "market_time": clock.now}
    user = getattr(request, "user", None)
    if isinstance(user, User):
        links = [(item, reverse(item.route)) for item in menu_for(user)]
        current = max((url for _, url in links if request.path.startswith(url)), key=len, default=None)
        frame["menu"] = [
            {"section": item.section, "label": item.label, "url": url, "current": url == current} for item, url in links
        ]
        frame["unread_notices"] = Notice.objects.visible_to(user).filter(read_at=None).count
    return frame
