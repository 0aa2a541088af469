import re

from swarmshop.cli import main


def inspect(tmp_path, capsys, text, *flags):
    (tmp_path / "shop.csv").write_text(text)
    status = main(["inspect", str(tmp_path / "shop.csv"), *flags])
    return status, *capsys.readouterr()


def test_it_shows_each_column_and_the_shop(tmp_path, capsys):
    text = "WO#,Cell,Hours,Colour\nA,M|N,2,red\n"
    status, out, _ = inspect(tmp_path, capsys, text, "--column", "machine=Cell", "--unit", "min")
    assert status == 0
    roles = dict(re.findall(r"^  '(.*?)' +(.*?) +such as", out, re.MULTILINE))
    assert roles == {"WO#": "job", "Cell": "machine", "Hours": "duration", "Colour": "not read"}
    assert "1 job, 1 operation, 2 machines" in out
    assert "a choice of machines\n  times are in minutes" in out


def test_it_shows_the_columns_of_a_shop_that_is_refused(tmp_path, capsys):
    status, out, error = inspect(tmp_path, capsys, "job,machine,time,parent\nA,M,2,Z\n")
    assert status == 2
    assert re.search(r"'parent' +parent", out)
    assert "line 2: 'Z' in 'parent' is no job" in error


def test_the_flag_in_a_heading_error_cures_it(tmp_path, capsys):
    text = "job,machine,Load\nA,M,2\n"
    cure = re.search(r"--column (\S+),", inspect(tmp_path, capsys, text)[2])[1]
    cure = cure.replace("HEADING", "Load")
    assert inspect(tmp_path, capsys, text, "--column", cure)[0] == 0


def test_a_benchmark(capsys):
    assert main(["inspect", "ft06"]) == 0
    assert "6 jobs, 36 operations, 6 machines" in capsys.readouterr().out


def test_shifts_among_machines_are_not_called_unread(tmp_path, capsys):
    (tmp_path / "operations.csv").write_text("job,machine,hours\nA,M,1\n")
    (tmp_path / "machines.csv").write_text("machine,count,shift_start,shift_end\nM,1,8:00,16:00\n")
    assert main(["inspect", str(tmp_path)]) == 0
    out = capsys.readouterr().out
    assert re.search(r"'shift_start' +from", out)
    assert "not read" not in out
