"""Warns each person of what they owe, as its deadline nears."""

from datetime import datetime, timedelta

from django.db import transaction
from django.urls import reverse

from portal.accounts.models import User
from portal.dates import show_time
from portal.once import only_reading
from portal.web.registry import Todo, todos_for
from portal.wording import counted
from portal.workflow.models import Reminder
from portal.workflow.notices import notify
from portal.workflow.sweeps import logged

DAYS_AHEAD = (1, 3, 14)


def send_reminders(now: datetime) -> None:
    for user in User.objects.filter(is_active=True).select_related("organisation").with_roles():
        with logged(f"the reminders of user {user.pk}"), transaction.atomic():
            if todos := _claim(user, now):
                _remind(user, todos, now)


def _stage(due: datetime, now: datetime) -> int | None:
    """Only the nearest stage counts, so a worker that was down sends one reminder and not a backlog."""
    if due < now:
        return None
    return next((days for days in DAYS_AHEAD if due - now <= timedelta(days=days)), None)


def _claim(user: User, now: datetime) -> list[Todo]:
    """The to-dos that have reached a new stage. Of two workers, only the one that stores a reminder sends it."""
    with only_reading():
        todos = todos_for(user, now)
    near = [(todo, todo.due, days) for todo in todos if todo.due and (days := _stage(todo.due, now))]
    if not near:
        return []
    sent = set(Reminder.objects.filter(user=user, due__gte=now).values_list("todo", "due", "days"))
    return [
        todo
        for todo, due, days in near
        if (todo.key, due, days) not in sent
        and Reminder.objects.get_or_create(user=user, todo=todo.key, due=due, days=days)[1]
    ]


def _remind(user: User, todos: list[Todo], now: datetime) -> None:
    lines = [f"{todo.title}\n{todo.detail}, by {show_time(todo.due or now)}" for todo in todos]
    first = todos[0]
    what, url = (first.title, first.url) if len(todos) == 1 else (counted(len(todos), "deadline"), reverse("home"))
    subject = f"Reminder for {show_time(first.due or now)}: {what}"
    notify([user], subject=subject, body="\n\n".join(lines), url=url, now=now)
