"""The portal's settings, with scratch storage and with tasks run in the test's own process."""

import atexit
import os
import shutil
import tempfile

os.environ["FCM_DATA_DIR"] = _scratch = tempfile.mkdtemp(prefix="fcm-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)

from portal.settings import *  # noqa: E402, F403
from portal.settings import CACHES, DATA_DIR, DATABASES, LOGGING  # noqa: E402

CELERY_TASK_ALWAYS_EAGER = CELERY_TASK_EAGER_PROPAGATES = True
EMAIL_DELAY_SECONDS = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
API_REQUESTS_A_MINUTE = 100_000  # the tests' clock stands still
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]
# Tests sign in without a code, and travel through years. Those in tests/operations put these back.
STAFF_NEED_SECOND_FACTOR = False
SESSION_COOKIE_AGE = LONGEST_SESSION_SECONDS = 50 * 365 * 24 * 3600
LOGGING["loggers"] |= {"portal": {"level": "WARNING"}, "celery": {"level": "WARNING"}}
WHITENOISE_AUTOREFRESH = True
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads lock it as they would in use.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
# Clearing a Redis cache empties its whole database, and with it the queue of any demo that another test runs.
CACHES["transient"] = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}
