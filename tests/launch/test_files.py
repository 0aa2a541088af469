import subprocess
import sys

import pytest

from swarmshop.files import alone_in, write_text
from swarmshop.solver.errors import InputError

HOLD = """
import pathlib, sys
from swarmshop.files import alone_in
with alone_in(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""
KILLED = """
import os, pathlib, sys
from swarmshop.files import replacing
with replacing(pathlib.Path(sys.argv[1], "a[1].html")), replacing(pathlib.Path(sys.argv[1], "b")):
    os._exit(1)
"""
WITHOUT_POSIX = """
import os, sys, warnings
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios"]))
del os.sched_getaffinity, os.killpg
warnings.filterwarnings("ignore", "only soft file lock")
from swarmshop.cli import main
sys.exit(main(["solve", "ft06", "--iterations", "1", "--out", sys.argv[1]]))
"""


def test_the_lock_ends_with_a_killed_process_and_leaves_no_file(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-P", "-c", HOLD, tmp_path], **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(InputError, match="Another swarmshop"), alone_in(tmp_path):
            pass
        assert list(tmp_path.iterdir())  # the one refused must not remove it
        holder.kill()
    with alone_in(tmp_path):
        pass
    assert list(tmp_path.iterdir()) == []


def test_a_local_solve_needs_none_of_the_modules_that_windows_lacks(tmp_path):
    subprocess.run([sys.executable, "-P", "-c", WITHOUT_POSIX, tmp_path], check=True)
    assert (tmp_path / "report.html").exists()


def test_what_a_killed_writer_left_goes_with_the_next_run_or_the_next_write(tmp_path):
    subprocess.run([sys.executable, "-P", "-c", KILLED, tmp_path], check=False)
    (tmp_path / ".notes.my.partial").touch()
    assert len(list(tmp_path.iterdir())) == 3
    write_text(tmp_path / "a[1].html", "")
    assert len(list(tmp_path.glob(".*.partial"))) == 2
    with alone_in(tmp_path):
        pass
    assert {path.name for path in tmp_path.iterdir()} == {"a[1].html", ".notes.my.partial"}
