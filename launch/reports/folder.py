"""The folder that `--out` names."""

import json
from pathlib import Path
from typing import Any

from swarmshop.files import write_text
from swarmshop.solver.errors import InputError


def claim(out: Path, *, overwrite: bool) -> None:
    """Before the search: make sure that its results can go into `out` and will destroy nothing."""
    if not overwrite and any((out / name).exists() for name in ("result.json", "checkpoint.npz")):
        raise InputError(f"{out} holds earlier results. Choose another folder or add --overwrite.")
    out.mkdir(parents=True, exist_ok=True)


def save(record: dict[str, Any], out: Path) -> None:
    write_text(out / "result.json", json.dumps(record) + "\n")
