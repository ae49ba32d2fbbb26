"""A person's deadlines as an iCalendar feed. Calendar programs cannot sign in, so its address is the secret."""

from datetime import datetime, timedelta

from django.conf import settings
from django.core.signing import BadSignature, Signer
from django.db import transaction
from django.db.models import F
from django.urls import reverse
from icalendar import Alarm, Calendar, Event

from portal.accounts.models import User
from portal.market.models import Window
from portal.market.timetable import rule_for
from portal.web.registry import todos_for
from portal.workflow.audit import audit

_SALT = "calendar-feed"
KEPT_AFTER_CLOSING = timedelta(days=90)


def feed_url(user: User) -> str:
    secret = Signer(salt=_SALT, sep=".").sign(f"{user.pk}-{user.feed_number}")
    return f"{settings.SITE_URL}{reverse('workflow:feed', args=[secret])}"


def feed_owner(secret: str) -> User | None:
    try:
        pk, number = Signer(salt=_SALT, sep=".").unsign(secret).split("-")
    except BadSignature:
        return None
    owner: User | None = User.objects.filter(pk=pk, feed_number=number, is_active=True).first()
    return owner


@transaction.atomic
def renew_feed(*, actor: User, now: datetime) -> None:
    User.objects.filter(pk=actor.pk).update(feed_number=F("feed_number") + 1)
    actor.refresh_from_db(fields=["feed_number"])
    audit(actor, "Replaced their calendar feed's address", now=now)


def feed_for(user: User, now: datetime) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//Capacity market portal//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Capacity market deadlines")
    for window in Window.objects.not_closed_at(now - KEPT_AFTER_CLOSING):
        rule, url = rule_for(window.kind), reverse("market:windows")
        meaning = f"{rule.meaning} ({rule.section})" if rule else ""
        if window.opens_at:
            calendar.add_component(_event(f"opens-{window.pk}", f"{window} opens", meaning, url, window.opens_at, now))
        title = f"{window} closes" if window.opens_at else str(window)
        calendar.add_component(_event(f"closes-{window.pk}", title, meaning, url, window.closes_at, now))
    for todo in todos_for(user, now):
        if todo.due:
            event = _event(todo.key, f"Due: {todo.title}", todo.detail, todo.url, todo.due, now)
            event.add_component(_alarm(todo.title))
            calendar.add_component(event)
    content: bytes = calendar.to_ical()
    return content


def _event(key: str, title: str, description: str, url: str, at: datetime, now: datetime) -> Event:
    event = Event()
    properties = {"summary": title, "description": description, "url": settings.SITE_URL + url, "transp": "TRANSPARENT"}
    for name, value in {"uid": f"{key}@capacity-market", "dtstamp": now, "dtstart": at, **properties}.items():
        event.add(name, value)
    return event


def _alarm(title: str) -> Alarm:
    alarm = Alarm()
    for name, value in {"action": "DISPLAY", "description": title, "trigger": timedelta(days=-1)}.items():
        alarm.add(name, value)
    return alarm
