"""Every setting that differs between installations comes from the environment: see docs/running.md."""

from datetime import time
from decimal import Decimal
from pathlib import Path

import django_stubs_ext
import environ
from csp.constants import NONE, SELF

from portal.secret_key import stored_secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

DATA_DIR = Path(env.str("FCM_DATA_DIR", default=".fcm")).expanduser().resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
DEMO = env.bool("FCM_DEMO", default=False)
SITE_URL = env.str("FCM_SITE_URL", default="http://127.0.0.1:8000").rstrip("/")
CLOCK = "demo.clock.now" if DEMO else "django.utils.timezone.now"
MARKET_DATA = "settlement.inputs.for_qualification.StoredMarketData"

DEBUG = env.bool("FCM_DEBUG", default=False)
SECRET_KEY = env.str("FCM_SECRET_KEY", default="") or stored_secret_key(DATA_DIR)
ALLOWED_HOSTS = env.list("FCM_ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https://")
CONTENT_SECURITY_POLICY = {"DIRECTIVES": {"default-src": [SELF], "frame-ancestors": [NONE], "form-action": [SELF]}}

INSTALLED_APPS = [
    "demo",
    "settlement.forecasts",
    "settlement.published",
    "settlement.load_response",
    "settlement.measurement",
    "settlement.availability",
    "settlement.metering",
    "settlement.disputes",
    "settlement.billing",
    "settlement.runs",
    "settlement.positions",
    "settlement.bulk",
    "settlement.bilaterals",
    "settlement.inputs",
    "auctions.reconfiguration",
    "auctions.forward",
    "auctions.base",
    "qualification.assurance",
    "qualification.monitoring",
    "qualification.postings",
    "qualification.offers",
    "qualification.deposits",
    "qualification.sponsors",
    "qualification.proposals",
    "qualification.delists",
    "qualification.existing",
    "qualification.entries",
    "qualification.schedules",
    "portal.market",
    "portal.workflow",
    "portal.accounts",
    "portal.web",
    "allauth",
    "allauth.account",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "guardian",
    "rest_framework",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]
ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.web.context.page_frame",
            ],
            "builtins": ["portal.web.templatetags.figures"],
        },
    }
]
FORM_RENDERER = "portal.web.forms.Renderer"
DJANGO_TABLES2_TEMPLATE = "web/table.html"
FILTERS_EMPTY_CHOICE_LABEL = "Any"

if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": {**env.db_url("DATABASE_URL"), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "portal.sqlite3"}}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # SQLite has no row locks. IMMEDIATE makes writers queue, which gives the same guarantee.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", default="")
if REDIS_URL:
    CACHES = {"default": {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL}}
CELERY_BROKER_URL = REDIS_URL or f"sqla+sqlite:///{DATA_DIR / 'queue.sqlite3'}"
CELERY_BROKER_TRANSPORT_OPTIONS = {} if REDIS_URL else {"connect_args": {"timeout": 30}}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    name: {"task": f"workflow.{name}", "schedule": seconds, "options": {"expires": seconds}}
    for name, seconds in {"sweep": 30, "remind": 900}.items()
}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "allauth.account.auth_backends.AuthenticationBackend",
    "guardian.backends.ObjectPermissionBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
ANONYMOUS_USER_NAME = None
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "none"  # an invitation has already proved the address
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_SESSION_REMEMBER = False

if env.str("EMAIL_URL", default=""):
    vars().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("FCM_FROM_EMAIL", default="capacity-market@localhost")

TIME_ZONE = "America/New_York"
USE_I18N = False
STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "files"  # no URL serves it: a view checks the reader's rights first

API_REQUESTS_A_MINUTE = env.int("FCM_API_REQUESTS_A_MINUTE", default=600)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "portal.accounts.authentication.BearerTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "portal.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "portal.api.schema.Schema",
    "EXCEPTION_HANDLER": "portal.api.errors.handle_exception",
    "DEFAULT_THROTTLE_CLASSES": ["portal.api.throttling.RequestThrottle"],
    "DEFAULT_THROTTLE_RATES": {"registration": "10/hour"},
    "NUM_PROXIES": env.int("FCM_PROXIES", default=0),
    "UNICODE_JSON": False,  # an error may quote input that UTF-8 cannot encode
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Capacity market portal",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # Without the usual hook, choices stay inline, as many records have a `state` of their own.
    "POSTPROCESSING_HOOKS": ["portal.api.schema.add_errors"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "INFO" if DEBUG else "ERROR"}},
}

# ISO New England's billing practice, in Business Days after a statement or invoice is issued.
INVOICE_DUE_DAYS = env.int("FCM_INVOICE_DUE_DAYS", default=2)
REMITTANCE_PAID_DAYS = env.int("FCM_REMITTANCE_PAID_DAYS", default=4)
DEPOSIT_DUE_DAYS = env.int("FCM_DEPOSIT_DUE_DAYS", default=10)
# And the days after a month ends in which its data may be corrected.
CORRECTION_DAYS = env.int("FCM_CORRECTION_DAYS", default=101)
# Months from an Obligation Month to the issue of the statement that carries its resettlement.
RESETTLEMENT_MONTHS = env.int("FCM_RESETTLEMENT_MONTHS", default=5)
DISPUTE_MONTHS = env.int("FCM_DISPUTE_MONTHS", default=3)
# A month's statements are due on the first Monday after this day of the next.
STATEMENT_AFTER_DAY = env.int("FCM_STATEMENT_AFTER_DAY", default=9)
LATE_CHARGE_PERCENT = Decimal(env.str("FCM_LATE_CHARGE_PERCENT", default="2"))
LEAST_LATE_CHARGE = Decimal(env.str("FCM_LEAST_LATE_CHARGE", default="500"))
PAYMENT_INSTRUCTIONS = env.str("FCM_PAYMENT_INSTRUCTIONS", default="Pay by wire transfer, quoting the invoice number.")
# When day-ahead load response offers close, on the day before.
DAY_AHEAD_CLOSES = time.fromisoformat(env.str("FCM_DAY_AHEAD_CLOSES", default="12:00"))

# Its credit practice: the shares of collateral in use that bring a notice, and the time to cure a shortfall.
CREDIT_NOTICE_PERCENTS = sorted(env.list("FCM_CREDIT_NOTICE_PERCENTS", int, default=[80, 90]))
CURE_DAYS = env.int("FCM_CURE_DAYS", default=1)
CURE_TIME = time.fromisoformat(env.str("FCM_CURE_TIME", default="08:30"))
