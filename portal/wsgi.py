import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from portal.operations.startup import refuse_unless_configured

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
refuse_unless_configured()
application = get_wsgi_application()

# Load every view now, so that no request waits for that, or for a search of all their objects for garbage.
get_resolver().reverse_dict  # noqa: B018
gc.freeze()
gc.set_threshold(20_000)
