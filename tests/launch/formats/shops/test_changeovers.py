import pytest

from swarmshop import InputError, InputWarning

WORK = "job,machine,time,family/A,M|N,1,red/B,M|N,1,blue/C,M|N,1,green"


def times(shop, machine):
    """From nothing, red, blue and green, to red, blue and green."""
    table = shop.changeovers
    return [[int(table.between(machine, a, b)) for b in range(3)] for a in range(-1, 3)]


def test_the_more_exact_row_wins(tables):
    rules = "machine,from,to,duration/N,*,*,9/,red,blue,4/,red,*,3/,*,green,2/,*,*,1/,,blue,7"
    shop = tables(WORK, changeovers=rules)
    assert times(shop, 0) == [[0, 7, 0], [0, 4, 3], [1, 0, 2], [1, 1, 0]]
    assert times(shop, 1) == [[0, 7, 0], [0, 9, 9], [9, 0, 9], [9, 9, 0]]


def test_a_machine_beats_its_group(tables):
    shop = tables(
        WORK,
        machines="machine,group/M,G/N,G",
        changeovers="machine,from_family,to_family,setup time/N,red,blue|green,5/G,red,blue,2",
    )
    assert (times(shop, 0)[1], times(shop, 1)[1]) == ([0, 2, 0], [0, 5, 5])


def test_a_family_is_by_default_the_jobs_its_product_or_its_name(tables):
    shop = tables(
        "job,machine,time,family/A,M,1,own/A,M,1,/B,M,1,/C,M,1,",
        jobs="job,family,product/A,red,P/B,,P/C,,",
        changeovers="from,to,duration/*,*,1",
    )
    assert [shop.changeovers.names[f] for f in shop.changeovers.family] == ["own", "red", "P", "C"]


MATRIX = "red,-,1,2/blue,3,,4/green,5,6,0"
FULL, NONE = [[0, 0, 0], [0, 1, 2], [3, 0, 4], [5, 6, 0]], [[0] * 3] * 4


@pytest.mark.parametrize(
    ("title", "sheet", "on_n"),
    [
        ("Changeovers", f",red,blue,green/{MATRIX}", FULL),
        ("Setup matrix", f"Times/from\\to,red,blue,green/{MATRIX}", FULL),
        ("Setups", "to\\from,red,blue,green/red,,3,5/blue,1,,6/green,2,4,", FULL),
        ("Changeovers M", f",red,blue,green/{MATRIX}", NONE),
        ("Changeovers", f"M,red,blue,green/{MATRIX}", NONE),
        ("Changeovers", "machine,from,red,blue,green/M,red,,1,2/,blue,3,,4/,green,5,6,", NONE),
    ],
)
def test_a_matrix(book, title, sheet, on_n):
    shop = book({"operations": WORK, title: sheet})
    assert (times(shop, 0), times(shop, 1)) == (FULL, on_n)


def test_a_misspelt_family_is_named(tables):
    with pytest.warns(InputWarning, match="no operation has: 'bleu'"):
        tables(WORK, changeovers="from,to,duration/red,bleu,1/red,green,1")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("red,blue,1/red,blue,2", "entry 2: this changeover has another time on .*entry 1"),
        ("red,blue,1/red,,2", "entry 2: the 'to' family is missing"),
        ("red,blue,-1", "entry 1: the duration '-1' is negative"),
    ],
)
def test_refusals(tables, rows, message):
    with pytest.raises(InputError, match=f"table 'changeovers', {message}"):
        tables(WORK, changeovers=f"from,to,duration/{rows}")
