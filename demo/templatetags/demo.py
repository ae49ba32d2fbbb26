from typing import Any

from django import template

from demo import tour
from demo.clock import CLOCK_MOVERS
from demo.companies import COMPANIES
from demo.personas import PERSONAS
from demo.views import is_demo
from portal.accounts.models import User

register = template.Library()


@register.inclusion_tag("demo/personas.html", takes_context=True)
def persona_buttons(context: template.RequestContext) -> dict[str, Any]:
    people = [(persona, COMPANIES.get(persona.organisation)) for persona in PERSONAS]
    groups = {
        "Participants": [person for person in people if person[1]],
        "ISO staff": [person for person in people if not person[1]],
    }
    return {"groups": groups if is_demo() else {}, "next": context.request.GET.get("next", "")}


@register.inclusion_tag("demo/tour_guide.html", takes_context=True)
def tour_guide(context: template.RequestContext) -> dict[str, Any]:
    number = getattr(getattr(context, "request", None), "session", {}).get(tour.SESSION_KEY)
    return {"stop": number and tour.STOPS[number - 1], "number": number, "count": len(tour.STOPS)}


@register.filter
def may_move_clock(user: object) -> bool:
    return isinstance(user, User) and user.has_role(*CLOCK_MOVERS)
