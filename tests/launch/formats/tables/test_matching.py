import pytest

from swarmshop.formats.tables import legacy
from swarmshop.formats.tables.columns import KINDS, MACHINES, OPERATIONS
from swarmshop.formats.tables.matching import hints, roles_of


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
    assert roles_of(cells, legacy.KIND.columns, literal=True) == literally
    assert roles_of(cells, OPERATIONS.columns) == by_words


def test_a_hint_names_the_first_heading_on_a_topic_that_the_table_has_a_column_for():
    headings = ["Colour", "Release qty", "Qty left", "Capacity"]
    assert hints(headings, OPERATIONS.columns) == {"quantity": "Release qty"}
    assert hints(headings, MACHINES.columns) == {"count": "Capacity"}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_no_topic_suggests_two_roles(kind):
    topics = [column.topic for column in kind.columns if column.topic]
    assert len(topics) == len(set(topics))
