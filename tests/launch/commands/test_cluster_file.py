import json
import os
import re
import shlex
import subprocess
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
import yaml

from swarmshop.cli import main
from swarmshop.commands.cluster_file import FILES

ROOT = Path(__file__).parents[3]


@pytest.fixture
def printed(capsys):
    def printed(name):
        assert main(["cluster-file", name]) == 0
        return capsys.readouterr().out

    return printed


def test_every_file_for_launching_can_be_printed(printed):
    shipped = [*(ROOT / "conf/clusters").iterdir(), ROOT / "launch/submit.py"]
    assert {name: printed(name) for name in FILES} == {f.name: f.read_text() for f in shipped}


@pytest.mark.parametrize("name", ["ssh.yaml", "aws.yaml"])
def test_cluster_files_meet_rays_schema_with_authentication_on(printed, name):
    cluster = yaml.safe_load(printed(name))
    schema = json.loads((files("ray.autoscaler") / "ray-schema.json").read_text())
    jsonschema.validate(cluster, schema)
    assert cluster["auth_mode"] == "token"


def test_the_rayjob_has_the_images_ray_a_token_and_a_command_that_plans(printed, tmp_path):
    claim, job = yaml.safe_load_all(printed("rayjob.yaml"))
    cluster = job["spec"]["rayClusterSpec"]
    assert f"ray=={cluster['rayVersion']}" in (ROOT / "constraints.txt").read_text().split()
    assert cluster["authOptions"] == {"mode": "token"}
    head = cluster["headGroupSpec"]["template"]["spec"]
    assert head["volumes"][0]["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]
    _, *words, out = shlex.split(job["spec"]["entrypoint"])
    assert Path(out).is_relative_to(head["containers"][0]["volumeMounts"][0]["mountPath"])
    assert main([*words, str(tmp_path), "--dry-run"]) == 0


def test_the_slurm_script_outside_a_job_says_how_to_submit_it(printed):
    done = subprocess.run(
        ["bash", "-c", printed("slurm.sh"), "slurm.sh", "solve", "ft06"],
        env=os.environ | {"SLURM_JOB_ID": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert re.fullmatch(r"swarmshop: error: Use it as: sbatch .*\n", done.stderr)
