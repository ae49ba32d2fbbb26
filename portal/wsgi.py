import os

from django.core.wsgi import get_wsgi_application

from portal.operations.startup import refuse_unless_configured

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
refuse_unless_configured()
application = get_wsgi_application()
