from typing import Any

from django import template

from portal import clock
from portal.web.registry import Todo, beside_queue_for

register = template.Library()


@register.simple_tag(takes_context=True)
def also_waiting(context: Any) -> list[Todo]:
    """None of it is assigned, so a queue of one person's own leaves it out."""
    request = context["request"]
    return [] if request.GET.get("assigned") == "me" else beside_queue_for(request.user, clock.now())
