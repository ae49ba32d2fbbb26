"""Every setting that differs between installations comes from the environment: see docs/settings.md."""

from datetime import time
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from csp.constants import NONE, SELF

from portal.secret_key import stored_secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

DATA_DIR = Path(env.str("FCM_DATA_DIR", default=".fcm")).expanduser().resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
DEMO = env.bool("FCM_DEMO", default=False)
CLOCK = "demo.clock.now" if DEMO else "django.utils.timezone.now"
MARKET_DATA = "settlement.inputs.for_qualification.StoredMarketData"

DEBUG = env.bool("FCM_DEBUG", default=False)
# Only the demo and the commands make do with a stored key. A server refuses to start.
GIVEN_SECRET_KEY = env.str("FCM_SECRET_KEY", default="")
SECRET_KEY = GIVEN_SECRET_KEY or stored_secret_key(DATA_DIR)
SECRET_KEY_FALLBACKS = env.list("FCM_OLD_SECRET_KEYS", default=[])
ALLOWED_HOSTS = env.list("FCM_ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"] if DEMO else [])
_usual_url = f"https://{ALLOWED_HOSTS[0].lstrip('.')}" if ALLOWED_HOSTS and not DEMO else "http://127.0.0.1:8000"
SITE_URL = env.str("FCM_SITE_URL", default=_usual_url).rstrip("/")
CSRF_TRUSTED_ORIGINS = [SITE_URL]
PROXIES = ALLAUTH_TRUSTED_PROXY_COUNT = env.int("FCM_PROXIES", default=0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https://")
SECURE_HSTS_SECONDS, SECURE_HSTS_INCLUDE_SUBDOMAINS = 365 * 24 * 3600, True
SILENCED_SYSTEM_CHECKS = ["security.W021"]  # whether a domain joins the browsers' preload list is its owner's choice

OIDC_URL, OIDC_NAME = env.str("FCM_OIDC_URL", default=""), env.str("FCM_OIDC_NAME", default="single sign-on")
_oidc_origins = ["{}://{}".format(*urlsplit(OIDC_URL))] if OIDC_URL else []
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{name: [NONE] for name in ("default-src", "base-uri", "frame-ancestors")},
        **{name: [SELF] for name in ("script-src", "style-src", "connect-src")},
        "img-src": [SELF, "data:"],  # a second factor's QR code
        "form-action": [SELF, *_oidc_origins],
    }
}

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
    "portal.operations",
    "portal.market",
    "portal.workflow",
    "portal.accounts",
    "portal.web",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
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
    "portal.operations.probes.answer_probes",
    "portal.web.middleware.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "portal.web.middleware.limit_bodies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "portal.accounts.sessions.SessionRules",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "portal.web.middleware.read_facts_once",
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
    DATABASES = {"default": {**env.db_url("DATABASE_URL"), "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "portal.sqlite3"}}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # SQLite has no row locks. IMMEDIATE makes writers queue, which gives the same guarantee.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    # Django writes a filter's joins first. Trying every order of the rest took ten times as long as running the query.
    _planning = "-c join_collapse_limit=4 -c plan_cache_mode=force_generic_plan"
    _options = DATABASES["default"].setdefault("OPTIONS", {})
    _options["options"] = f"{_planning} {_options.get('options', '')}".strip()
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", default="")
_redis_options = {"socket_connect_timeout": 2, "socket_timeout": 5}
_redis = {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL, "OPTIONS": _redis_options}
CACHES: dict[str, dict[str, Any]] = {
    # Failed sign-ins are counted in the database, so that they still are when Redis is down.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 1_000_000},
    },
    "transient": _redis if REDIS_URL else {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
}
CELERY_BROKER_URL = REDIS_URL or f"sqla+sqlite:///{DATA_DIR / 'queue.sqlite3'}"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {**_redis_options, "max_retries": 0} if REDIS_URL else {"connect_args": {"timeout": 30}}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker waits for Redis, however long
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")
TASK_INTERVALS = {"sweep": env.int("FCM_SWEEP_SECONDS", default=30), "remind": 900}
CELERY_BEAT_SCHEDULE = {
    name: {"task": f"workflow.{name}", "schedule": seconds, "options": {"expires": seconds}}
    for name, seconds in TASK_INTERVALS.items()
}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "portal.accounts.authentication.PasswordBackend",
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
ACCOUNT_ADAPTER = "portal.accounts.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "none"  # an invitation has already proved the address
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_RATE_LIMITS = {"login_failed": "10/m/ip,5/5m/key"}
SESSION_COOKIE_AGE = 60 * env.int("FCM_IDLE_MINUTES", default=60)
LONGEST_SESSION_SECONDS = 3600 * env.int("FCM_SESSION_HOURS", default=12)
STAFF_NEED_SECOND_FACTOR = not DEMO
MFA_ADAPTER = "portal.accounts.adapters.SecondFactorAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "Capacity market portal"
MFA_TOTP_TOLERANCE = 1
SOCIALACCOUNT_ADAPTER = "portal.accounts.adapters.SingleSignOnAdapter"
if OIDC_URL:
    _client = {"client_id": env.str("FCM_OIDC_CLIENT_ID"), "secret": env.str("FCM_OIDC_SECRET")}
    _provider = {"provider_id": "sso", "name": OIDC_NAME, "settings": {"server_url": OIDC_URL}, **_client}
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"OAUTH_PKCE_ENABLED": True, "APPS": [_provider]}}

if env.str("EMAIL_URL", default=""):
    vars().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 20
# So that a deadline's rush costs the workers a task every so often, and not one for each notice.
EMAIL_DELAY_SECONDS = 2
DEFAULT_FROM_EMAIL = env.str("FCM_FROM_EMAIL", default="capacity-market@localhost")

TIME_ZONE = "America/New_York"
USE_I18N = False
STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "files"  # no URL serves it: a view checks the reader's rights first
FILE_UPLOAD_PERMISSIONS, FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o600, 0o700
MOST_UPLOAD_MEGABYTES = 200
if bucket := env.str("FCM_S3_BUCKET", default=""):
    _s3 = {
        "bucket_name": bucket,
        "location": env.str("FCM_S3_PREFIX", default=""),
        "endpoint_url": env.str("FCM_S3_URL", default=None),
        "file_overwrite": False,
    }
    STORAGES = {
        "default": {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": _s3},
        "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
    }

# The area of a token's scope that each package's routes belong to. The rest are general.
API_AREAS = {
    "portal.accounts": "accounts",
    "qualification": "qualification",
    "qualification.assurance": "assurance",
    "qualification.deposits": "assurance",
    "auctions": "auctions",
    "settlement": "settlement",
    "settlement.bilaterals": "bilaterals",
    "settlement.bulk": "bilaterals",
    "settlement.positions": "bilaterals",
    "settlement.load_response": "load_response",
}
API_REQUESTS_A_MINUTE = env.int("FCM_API_REQUESTS_A_MINUTE", default=600)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "portal.accounts.authentication.BearerTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "portal.api.negotiation.FilesOrJson",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "portal.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "portal.api.schema.Schema",
    "EXCEPTION_HANDLER": "portal.api.errors.handle_exception",
    "DEFAULT_THROTTLE_CLASSES": ["portal.api.throttling.RequestThrottle"],
    "DEFAULT_THROTTLE_RATES": {"registration": "10/hour"},
    "NUM_PROXIES": PROXIES,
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

LOG_LEVEL = env.str("FCM_LOG_LEVEL", default="WARNING" if DEMO else "INFO")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"request_id": {"()": "portal.logs.AddRequestId"}},
    "formatters": {
        "json": {
            "()": "pythonjsonlogger.json.JsonFormatter",
            "fmt": "%(levelname)s %(name)s %(message)s",
            "rename_fields": {"levelname": "level", "name": "logger"},
            "timestamp": True,
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "filters": ["request_id"], "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "INFO" if DEBUG else "ERROR"},
        **{name: {"level": LOG_LEVEL} for name in ("portal", "celery")},
    },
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
