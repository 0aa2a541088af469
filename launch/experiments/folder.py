"""The folder that an experiment fills.

experiment.json                          what the variants and the instances are
runs/VARIANT/INSTANCE/SEED.json.gz       the record of a finished run
runs/VARIANT/INSTANCE/SEED.failed.json   why a run failed, until it succeeds
recipe/                                  see design/recipe.py
"""

import gzip
import json
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from datetime import datetime
from hashlib import sha256
from itertools import product
from pathlib import Path
from types import NoneType
from typing import Any, NamedTuple

from swarmshop.files import replacing, write_text
from swarmshop.formats.results import record as results
from swarmshop.solver.errors import InputError

FORMAT = 1
_FINISHED = ".json.gz"
_FAILED = ".failed.json"

Record = dict[str, Any]  # Result.to_dict() and "variant"


class Run(NamedTuple):
    variant: str
    instance: str
    seed: int


@dataclass(frozen=True)
class Manifest:
    """What the runs in a folder are runs of. Both mappings are in the order of the plan."""

    name: str
    description: str = ""
    reference: str | None = None
    variants: dict[str, dict[str, Any]] = field(default_factory=dict)  # resolved configurations
    instances: dict[str, dict[str, Any]] = field(default_factory=dict)  # see `Loaded.entry`


class ExperimentFolder:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self.manifest = manifest
        self.name = manifest.name
        self.description = manifest.description
        self.reference = manifest.reference
        self.variants = list(manifest.variants)
        self.instances = list(manifest.instances)

    @staticmethod
    def is_one(path: str | os.PathLike[str]) -> bool:
        return Path(path, results.MANIFEST).is_file()

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "ExperimentFolder":
        file = Path(path, results.MANIFEST)
        try:
            stored = json.loads(file.read_bytes())
            refuse_newer(stored.pop("format"), FORMAT, file)
            return cls(Path(path), _checked(Manifest(**stored)))
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"Cannot read {file}: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(
                f"{file} is damaged, or swarmshop did not write it. "
                "Restore it, or use another folder."
            ) from None

    @classmethod
    def create(cls, path: Path, manifest: Manifest) -> "ExperimentFolder":
        """Write the manifest. Any runs that are there already stay."""
        text = json.dumps({"format": FORMAT, **asdict(manifest)}, indent=1)
        write_text(path / results.MANIFEST, text + "\n")
        return cls(path, manifest)

    def records(self, variant: str | None = None, instance: str | None = None) -> Iterator[Record]:
        """The finished runs one at a time, by variant, then instance, then seed."""
        for run in self._runs_with(_FINISHED, variant, instance):
            if record := self.record(run):
                yield record

    def stored_runs(self) -> Iterator[Run]:
        """Those that have a file, whole or not."""
        return self._runs_with(_FINISHED)

    def record(self, run: Run) -> Record | None:
        """The run's record, if it is whole (gzip keeps a checksum) and is this run's."""
        file = self._file(run, _FINISHED)
        try:
            record: Record = json.loads(gzip.decompress(file.read_bytes()))
            refuse_newer(record["format"], results.FORMAT, file)
            its_own = Run(record["variant"], record["instance"], record["seed"]) == run
        except InputError:
            raise
        except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError):
            return None
        return record if its_own else None

    def failures(self) -> list[dict[str, Any]]:
        """The runs that failed and have not succeeded since, each with its error."""
        return [
            {**run._asdict(), "error": self._error(run)}
            for run in self._runs_with(_FAILED)
            if not self.record(run)
        ]

    def save(self, run: Run, packed: bytes) -> None:
        with replacing(self._file(run, _FINISHED)) as file:
            file.write(packed)
        self._file(run, _FAILED).unlink(missing_ok=True)

    def save_failure(self, run: Run, error: str) -> None:
        text = json.dumps({"format": FORMAT, **run._asdict(), "error": error})
        write_text(self._file(run, _FAILED), text + "\n")

    def _error(self, run: Run) -> str:
        try:
            return str(json.loads(self._file(run, _FAILED).read_bytes())["error"])
        except (OSError, ValueError, KeyError, TypeError):
            return "The note of this failure is damaged."

    def _runs_with(
        self, suffix: str, variant: str | None = None, instance: str | None = None
    ) -> Iterator[Run]:
        variants = [name for name in self.variants if variant in (None, name)]
        instances = [name for name in self.instances if instance in (None, name)]
        for cell in product(variants, instances):
            stems = (
                file.name.removesuffix(suffix) for file in self._cell(*cell).glob(f"*{suffix}")
            )
            for seed in sorted({int(stem) for stem in stems if stem.isdecimal()}):
                yield Run(*cell, seed)

    def _cell(self, variant: str, instance: str) -> Path:
        return self.path / "runs" / _file_name(variant) / _file_name(instance)

    def _file(self, run: Run, suffix: str) -> Path:
        return self._cell(run.variant, run.instance) / f"{run.seed}{suffix}"


def pack(record: Record) -> bytes:
    """A record as its file holds it. The node that did the run packs it, to spare the driver."""
    text = json.dumps(record, separators=(",", ":"))
    return gzip.compress(text.encode(), compresslevel=3, mtime=0)


def _checked(manifest: Manifest) -> Manifest:
    """Raises one of the errors that `open` reports as damage, if a part has the wrong shape."""
    if not all(isinstance(keys, dict) for keys in manifest.variants.values()):
        raise TypeError
    for entry in manifest.instances.values():
        lower, upper = entry["bounds"]
        are_bounds = all(type(bound) in (int, NoneType) for bound in (lower, upper))
        if not (are_bounds and isinstance(entry["fingerprint"], str)):
            raise TypeError
        if "start" in entry:
            datetime.fromisoformat(entry["start"])
    return manifest


def _file_name(name: str) -> str:
    """Readable, safe on any file system, and different for different names."""
    readable = re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:40]
    return f"{readable}_{sha256(name.encode(errors='surrogatepass')).hexdigest()[:12]}"


def refuse_newer(version: int, newest: int, file: Path) -> None:
    if version > newest:
        raise InputError(
            f"{file} has format {version}, but this swarmshop reads up to {newest}. Upgrade it."
        )
