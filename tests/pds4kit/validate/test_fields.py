import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pds4kit.validate.fields import QUICK_PATTERNS, type_test

VALUES = {
    "ASCII_Integer": (["+007", "-9223372036854775808"], ["4.0", "4e2", "9223372036854775808"]),
    "ASCII_NonNegative_Integer": (["18446744073709551615"], ["-1"]),
    "ASCII_Real": (["4", "4.", ".5", "1e-3"], ["NaN", "Inf", "1D3", "."]),
    "ASCII_String": (["a b"], ["\xe9"]),
    "ASCII_Time": (["23:10:60", "01:02"], ["22:59:60", "24:00"]),
    "ASCII_Date_Time_DOY": (["2016-366T23:59:60", "2019-042Z"], ["2019-366", "2019-02-11"]),
    "ASCII_Date_Time_YMD_UTC": (
        ["2019Z", "2020-02-29T01Z", "1971-12-31T23:59:60.123456789012Z"],
        [
            "2019-02-11T00:00:00",
            "2019-02-29Z",
            "2019-02-11 00:00Z",
            "2019-02-11T24:00Z",
            "2018-12-31T23:59:60Z",
            "2019-02-11T00:00+01:00",
        ],
    ),
}


@pytest.mark.parametrize("data_type", VALUES)
def test_values_get_the_standards_verdicts(data_type):
    good, bad = VALUES[data_type]
    assert [value for value in good + bad if type_test(data_type)(value)] == good


@given(st.integers(0, 13), st.integers(0, 32), st.integers(0, 24), st.integers(58, 60))
def test_the_quick_pattern_passes_nothing_that_the_full_test_refuses(month, day, hour, second):
    text, data_type = f"2019-{month:02}-{day:02}T{hour:02}:59:{second}.5Z", "ASCII_Date_Time_YMD_UTC"
    assert bool(re.fullmatch(QUICK_PATTERNS[data_type], text.encode())) == type_test(data_type)(text)
