import os

from celery import Celery, signals

from portal import logs
from portal.operations.startup import exit_unless_configured

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
app = Celery("portal")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()

signals.celeryd_init.connect(exit_unless_configured)
signals.beat_init.connect(exit_unless_configured)
signals.before_task_publish.connect(logs.send_request_id)
signals.task_prerun.connect(logs.take_request_id)
