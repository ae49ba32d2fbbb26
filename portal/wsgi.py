import os

from django.core.signals import request_started
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from portal.memory import collect_between_requests, collect_cycles_rarely
from portal.operations.startup import refuse_unless_configured

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
refuse_unless_configured()
application = get_wsgi_application()

get_resolver().reverse_dict  # noqa: B018 - loads every view, so that no request waits for that
collect_cycles_rarely()
request_started.connect(collect_between_requests)
