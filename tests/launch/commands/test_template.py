import shlex

from swarmshop import read
from swarmshop.cli import main


def test_every_template_is_the_same_shop_with_every_table(tmp_path):
    paths = [tmp_path / name for name in ("plan.xlsx", "plan.json", "plan")]
    assert [main(["template", str(path)]) for path in paths] == [0, 0, 0]
    shops = list(map(read, paths))
    assert len({(shop.fingerprint, shop.warnings) for shop in shops}) == 1
    assert not shops[0].warnings
    assert shops[0].features >= {"alternative_start", "after", "changeovers", "calendars", "due"}


def test_the_command_that_it_suggests_plans_the_template(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    main(["template", "my plan.xlsx"])
    _, *words = shlex.split(capsys.readouterr().out.splitlines()[1])
    assert main([*words[:-2], "--preset", "dispatch"]) == 0
    assert "0.1 × changeover" in capsys.readouterr().out


def test_it_keeps_a_file_that_is_there(tmp_path, capsys):
    (path := tmp_path / "plan.xlsx").write_text("mine")
    assert main(["template", str(path)]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert path.read_text() == "mine"
    assert main(["template", str(path), "--overwrite"]) == 0
    assert read(path).jobs == 4
