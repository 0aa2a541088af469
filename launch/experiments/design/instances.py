"""From an experiment's `instances` to shops, each under a name that no other has."""

import glob
import os
import re
import warnings
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from fnmatch import fnmatchcase
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from swarmshop import benchmarks, formats
from swarmshop.experiments.design.recipe import RECIPE
from swarmshop.experiments.design.specification import Keys, Paths
from swarmshop.formats.errors import printable, warn
from swarmshop.formats.tables.vocabulary import EDITION
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.flow_shops import check_settled_order
from swarmshop.solver.model.instance import Instance


class Loaded(NamedTuple):
    shop: Instance
    reading: int = EDITION  # its entry names it, unless it is the first
    source: str = ""  # as `formats.read` takes it

    @property
    def entry(self) -> Keys:
        """What the folder's manifest says of it."""
        shop = self.shop
        entry = {"fingerprint": shop.fingerprint, "bounds": list(shop.known)}
        entry |= {"start": shop.time_zero.isoformat()} if shop.time_zero else {}
        return entry | ({"reading": self.reading} if self.reading > 1 else {})


@dataclass(frozen=True)
class Loader:
    options: Keys  # of `formats.read`
    earlier: Mapping[str, Keys]  # the entries of instances that keep their names and readings
    ignored: Collection[Path]  # no glob matches these
    permutation: bool = False
    suffix: str = ""  # of each shop's name

    def load(self, wanted: Paths) -> dict[str, Loaded]:
        skipped = {path.resolve() for path in self.ignored}
        found: dict[tuple[str, str], tuple[str, Loaded]] = {}
        for entry in wanted.entries:
            for source in _sources(entry, wanted, skipped):
                loaded = self._as_for_its_runs(source) or Loaded(self._shop(source))
                found.setdefault((loaded.shop.name, loaded.shop.fingerprint), (source, loaded))

        uses = Counter(name for name, _ in found)
        named: dict[str, Loaded] = {}
        for source, (shop, reading, _) in found.values():
            names = _names(source, shop)
            choices = self._kept(source, shop) + (names if uses[shop.name] == 1 else names[1:])
            name = next(name for name in choices if name not in named)
            named[name] = Loaded(replace(shop, name=name), reading, source)
        return named

    def _as_for_its_runs(self, source: str) -> Loaded | None:
        """Under the edition that they had, and with their time 0, which may have been that day."""
        for edition in {entry.get("reading", 1) for entry in self.earlier.values()}:
            entries = {n: e for n, e in self.earlier.items() if e.get("reading", 1) == edition}
            options = {"edition": edition} | ({"objective": None} if edition == 1 else {})
            if (shop := self._try(source, **options)) is None:
                continue
            own = [entries.get(name, {}) for name in _names(source, shop)]
            starts = [e["start"] for e in own if "start" in e and "start" not in self.options]
            others = (self._try(source, **options, start=datetime.fromisoformat(s)) for s in starts)
            for then in filter(None, chain([shop], others)):
                if not entries.keys().isdisjoint(self._kept(source, then)):
                    for note in then.warnings if edition == EDITION else ():
                        warn(note)
                    return Loaded(then, edition)
        return None

    def _try(self, source: str, **options: Any) -> Instance | None:
        with warnings.catch_warnings(action="ignore"), suppress(InputError):
            return self._shop(source, **options)
        return None

    def _shop(self, source: str, **options: Any) -> Instance:
        shop = formats.read(source, **self.options | options)
        if self.permutation:
            shop = replace(shop.with_permutation(), name=shop.name + self.suffix)
            check_settled_order(shop)
        return shop

    def _kept(self, source: str, shop: Instance) -> list[str]:
        """The names under which the folder has this very shop."""
        known = {name: self.earlier.get(name, {}) for name in _names(source, shop)}
        return [name for name in known if known[name].get("fingerprint") == shop.fingerprint]


def locate(entry: str, folders: tuple[Path, ...], *, is_folder: bool = False) -> str | None:
    """The entry's path in the first folder that has it."""
    paths = (str(folder / os.path.expanduser(entry)) for folder in folders)  # noqa: PTH111
    return next(filter(os.path.isdir if is_folder else os.path.isfile, paths), None)


def _names(source: str, shop: Instance) -> list[str]:
    """The plainest first."""
    in_folder = f"{Path(source).parent.name}/{shop.name}".lstrip("/")
    return [*map(printable, (shop.name, in_folder, f"{shop.name}-{shop.fingerprint[:8]}"))]


def _sources(entry: str, wanted: Paths, skipped: set[Path]) -> list[str]:
    folders = wanted.folders
    file, _, shop = entry.rpartition(":")
    if path := locate(entry, folders):
        return [path]
    if path := locate(file, folders):
        return [f"{path}:{shop}"]
    if span := benchmarks.span(entry):
        return span
    if not benchmarks.find(entry) and (path := locate(entry, folders, is_folder=True)):
        return [path]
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
        if shops := [str(f) for f in found if _is_shop(f, pattern) and f.resolve() not in skipped]:
            return sorted(shops, key=_natural)
    raise InputError(
        f"`instances`: no benchmark and no file in {wanted.places} matches {entry!r}. "
        "Correct the path, or work in the folder that it starts from."
    )


def _is_shop(path: Path, pattern: str) -> bool:
    """`**` also matches a folder's files and a recipe's copies, which are the same shop again."""
    if f"{RECIPE}/shops/" in path.as_posix() and RECIPE not in pattern:
        return False
    if not path.is_dir():
        return path.is_file()
    has_operations = any(table.stem.lower() == "operations" for table in path.glob("*"))
    return pattern.endswith("/") or (has_operations and not pattern.endswith("**"))


def _natural(path: str) -> list[str]:
    """Sorts shop2 before shop10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", path)]
