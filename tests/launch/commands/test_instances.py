import pytest

from swarmshop.cli import main


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("FT", "ft06 ft10 ft20"),
        ("mt10", "ft10"),
        ("la?5", "la05 la15 la25 la35"),
        ("la38-la40", "la38 la39 la40"),
        ("la9-10", "la09 la10"),
        ("yn01", "yn1"),
    ],
)
def test_patterns(capsys, pattern, names):
    assert main(["instances", pattern]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[1:]] == names.split()


def test_all_with_sizes_and_bounds(capsys):
    assert main(["instances"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    assert len(rows) == 162
    assert ["ft20", "20", "5", "1165", "1165", "optimal"] in rows
    assert ["ta41", "30", "20", "1926", "2005", "open"] in rows


def test_no_match(capsys):
    assert main(["instances", "dmu"]) == 2
    assert "No benchmark matches 'dmu'" in capsys.readouterr().err
