"""Reading shops from the files that people have."""

import os
from pathlib import Path

from swarmshop import benchmarks
from swarmshop.solver.instance import Instance


def read(source: str | os.PathLike[str], *, format: str | None = None) -> Instance:
    path = Path(source)
    if not path.is_file():
        return benchmarks.load(str(source))
    lines = [line.partition("#")[0].split() for line in path.read_text().splitlines()]
    (_, machines), *rows = [[int(word) for word in line if word != "-1"] for line in lines if line]
    jobs = [zip(row[::2], row[1::2], strict=True) for row in rows]
    return Instance.from_jobs(jobs, machines=machines, name=path.stem)
