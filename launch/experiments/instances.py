"""From an experiment's `instances` to shops, each under a name that no other has."""

import glob
import os
import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from swarmshop import benchmarks, formats
from swarmshop.experiments.design import Paths
from swarmshop.formats.errors import printable
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance


def load_instances(
    wanted: Paths, earlier: Mapping[str, str], ignored: Collection[Path] = ()
) -> list[Instance]:
    """`earlier` has the fingerprints of the folder's instances. No glob matches `ignored` files."""
    skipped = {path.resolve() for path in ignored}
    shops: dict[tuple[str, str], tuple[str, Instance]] = {}
    for entry in wanted.entries:
        for source in _sources(entry, wanted, skipped):
            shop = formats.read(source)
            shops.setdefault((shop.name, shop.fingerprint), (source, shop))

    uses = Counter(name for name, _ in shops)
    named: dict[str, Instance] = {}
    for source, shop in shops.values():
        names = [shop.name, f"{Path(source).parent.name}/{shop.name}".lstrip("/")]
        names.append(f"{shop.name}-{shop.fingerprint[:8]}")
        kept = [name for name in names if earlier.get(name) == shop.fingerprint]
        choices = kept + (names if uses[shop.name] == 1 else names[1:])
        name = next(printable(name) for name in choices if printable(name) not in named)
        named[name] = replace(shop, name=name)
    return list(named.values())


def locate(entry: str, folders: tuple[Path, ...]) -> str | None:
    """The entry's path in the first folder that has such a file."""
    paths = (str(folder / os.path.expanduser(entry)) for folder in folders)  # noqa: PTH111
    return next(filter(os.path.isfile, paths), None)


def _sources(entry: str, wanted: Paths, skipped: set[Path]) -> list[str]:
    folders = wanted.folders
    file, _, shop = entry.rpartition(":")
    if path := locate(entry, folders):
        return [path]
    if path := locate(file, folders):
        return [f"{path}:{shop}"]
    if span := benchmarks.span(entry):
        return span
    if span is not None:
        raise InputError(
            f"`instances`: {entry!r} is neither a file nor a range. A range goes from one bundled "
            "benchmark up to another of its family, like la36-la40. See `swarmshop instances`."
        )
    if not set(entry) & set("*?[./"):
        return [entry]
    bundled = [name for name in benchmarks.names() if fnmatchcase(name, entry.lower())]
    if bundled and entry.strip("*?"):  # a bare * means the files
        return bundled
    pattern = os.path.expanduser(entry)  # noqa: PTH111
    for folder in folders:
        found = (folder / name for name in glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
        if files := [str(f) for f in found if f.is_file() and f.resolve() not in skipped]:
            return sorted(files, key=_natural)
    raise InputError(
        f"`instances`: no benchmark and no file in {wanted.places} matches {entry!r}. "
        "Correct the path, or work in the folder that it starts from."
    )


def _natural(path: str) -> list[str]:
    """Sorts shop2 before shop10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", path)]
