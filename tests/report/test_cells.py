import pytest

from srgm.report.cells import safe_cell


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])
def test_text_that_could_start_a_formula_gets_an_apostrophe(text):
    assert safe_cell(text) == "'" + text


@pytest.mark.parametrize(("value", "cell"), [(-1.5, "-1.5"), (3, "3"), (None, ""), ("a=b", "a=b"), ("", "")])
def test_numbers_and_plain_text_are_unchanged(value, cell):
    assert safe_cell(value) == cell
