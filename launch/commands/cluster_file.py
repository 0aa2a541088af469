"""`swarmshop cluster-file NAME`: the files for launching, also where there is no checkout."""

import argparse
from importlib.resources import files

FILES = {
    "slurm.sh": "for `sbatch`",
    "ssh.yaml": "for `ray up`, on machines reached by SSH",
    "aws.yaml": "for `ray up`, on AWS",
    "submit.py": "for `ray submit`",
    "rayjob.yaml": "for `kubectl apply`, with KubeRay",
}


def configure(parser: argparse.ArgumentParser) -> None:
    uses = "; ".join(f"{name} {use}" for name, use in FILES.items())
    parser.add_argument("name", metavar="NAME", choices=FILES, help=uses)


def run(arguments: argparse.Namespace) -> int:
    name = arguments.name
    folder = files("swarmshop") if name == "submit.py" else files("swarmshop.conf") / "clusters"
    print((folder / name).read_text(encoding="utf-8"), end="")
    return 0
