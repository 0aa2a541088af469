import pytest

from swarmshop.formats.tables import legacy
from swarmshop.formats.tables.columns import OPERATIONS
from swarmshop.formats.tables.matching import roles_of


@pytest.mark.parametrize(
    ("cells", "literally", "by_words"),
    [
        (["OprSeq", "JobOper_JobNum"], {}, {"step": [0], "job": [1]}),
        (["Time (setup)"], {"duration": [0]}, {"setup": [0]}),
        (["Machine hours"], {"machine": [0]}, {"duration": [0]}),
        (["Job name", "Job ID", "Order"], {"job": [1], "step": [2]}, {"job": [1], "step": [2]}),
    ],
)
def test_a_literal_match_does_not_go_by_words(cells, literally, by_words):
    assert roles_of(cells, legacy.KIND.columns, edition=1) == literally
    assert roles_of(cells, OPERATIONS.columns) == by_words
