"""The market's time. Views, tasks and commands read it once, and pass it to the services."""

from datetime import datetime

from django.conf import settings
from django.utils.module_loading import import_string


def now() -> datetime:
    moment: datetime = import_string(settings.CLOCK)()
    return moment
