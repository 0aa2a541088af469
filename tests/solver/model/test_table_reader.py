"""`Instance.from_tables` in a new process, however the class got there."""

import pickle
import subprocess
import sys

import pytest

from swarmshop import Instance

READ = """
assert "swarmshop.formats" not in sys.modules
print(Instance.from_tables([{"job": "A", "machine": "M|N", "duration": 2}], name="tables"))
"""


def output_of(code, given=b""):
    command = [sys.executable, "-P", "-c", f"import pickle, sys\n{code}"]
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True).stdout.decode()


@pytest.mark.parametrize(
    "arrival",
    [
        "from swarmshop import Instance",
        "from swarmshop.solver.model.instance import Instance",
        "Instance = pickle.load(sys.stdin.buffer)",  # as in a Ray actor
    ],
)
def test_the_reader_is_there_and_loads_only_when_it_is_called(arrival):
    shop = pickle.dumps(Instance.from_jobs([[(0, 1)]]))
    assert output_of(arrival + READ, shop).strip() == "<Instance tables: 1 jobs, 2 machines>"


def test_plugging_it_in_loads_no_library():
    assert output_of("import swarmshop.cli; print('numpy' in sys.modules)").strip() == "False"
