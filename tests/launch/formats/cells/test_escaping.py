import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarmshop.formats.cells.escaping import from_cell, to_cell


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2", "@SUM(A1)", " =1", "\tx", "\rx", "'=1"])
def test_a_formula_goes_behind_an_apostrophe(text):
    assert to_cell(text) == "'" + text


@pytest.mark.parametrize("text", ["", "Lathe 1", "WO-17", "a=b", "'t Hooft", "007"])
def test_other_text_is_left_alone(text):
    assert to_cell(text) == from_cell(text) == text


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("'=+-@ \t\ra", max_size=5))
def test_the_apostrophe_can_be_taken_off_again(text):
    cell = to_cell(text)
    assert from_cell(cell) == text
    assert not cell.lstrip().startswith(tuple("=+-@"))
