"""Shops by name: the 162 classic ones, and generated ones such as `plant-2000-1` or `la16-due`.

data/NOTICE gives the layout and the authors of the classic ones.
"""

import csv
import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swarmshop.benchmarks import generator
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance, KnownBounds

_DATA = Path(__file__).with_name("data")
_RANGE = re.compile(r"([a-z]+)(\d{1,9}) ?[-–] ?([a-z]*)(\d{1,9})")
_GENERATED = re.compile(
    r"(plant|flexible)-([1-9][0-9]{0,8})-(0|[1-9][0-9]{0,8})(-balanced)?(-breaks|-full)?"
)


class Benchmark(NamedTuple):
    name: str
    jobs: int
    machines: int
    lower: int
    upper: int


class Generated(NamedTuple):
    name: str
    make: Callable[[], Instance]


@cache
def catalog() -> dict[str, Benchmark]:
    _, *rows = csv.reader((_DATA / "catalog.csv").read_text("ascii").splitlines())
    return {name: Benchmark(name, *map(int, numbers)) for name, *numbers in rows}


def names() -> list[str]:
    return list(catalog())


def spelling(name: str) -> str:
    """One spelling for all the ways to write a name: `FT06`, `ft6` and `mt06` are the same."""
    return re.sub(r"(?<=[a-z])0+(?=\d+$)", "", re.sub(r"^mt(?=\d)", "ft", name.strip().lower()))


def find(name: str) -> Benchmark | Generated | None:
    return _classic(name) or _generated(name.strip().lower())


def _generated(name: str) -> Generated | None:
    if (
        name.endswith("-due")
        and name.count("-due") == 1
        and (base := find(name.removesuffix("-due")))
    ):
        return Generated(f"{base.name}-due", lambda: generator.with_due_dates(load(base.name)))
    if not (match := _GENERATED.fullmatch(name)):
        return None
    family, operations, seed, more = match[1], int(match[2]), int(match[3]), match[5]
    if family == "plant":
        features = {"calendars": bool(more), "unbroken": more == "-full", "fixed": more == "-full"}
        features["balanced"] = bool(match[4])
        return Generated(name, partial(generator.plant, operations, seed, **features))
    machines = min(max(math.isqrt(operations // 2), 3), 100)
    make = partial(generator.flexible, max(operations // machines, 1), machines, 3, seed)
    return None if more or match[4] else Generated(name, make)


def _classic(name: str) -> Benchmark | None:
    wanted = spelling(name)
    return next((entry for entry in catalog().values() if spelling(entry.name) == wanted), None)


def span(text: str) -> list[str] | None:
    """The names in a range like `la36-la40` or `la36-40`, or None if the text is not like that.

    A range is empty unless it goes from one benchmark up to another of its family.
    """
    if not (match := _RANGE.fullmatch(text.lower())):
        return None
    family, first, other, last = match.groups()
    start, end, every = _classic(family + first), _classic((other or family) + last), names()
    found = every[every.index(start.name) : every.index(end.name) + 1] if start and end else []
    return found if len({name.rstrip("0123456789") for name in found}) == 1 else []


def load(name: str) -> Instance:
    """A bundled instance with its best known bounds, or a generated one, which has none."""
    entry = find(name)
    if entry is None:
        raise InputError(f"No bundled benchmark is called {name!r}. See `swarmshop instances`.")
    if isinstance(entry, Generated):
        return replace(entry.make(), name=entry.name)
    with np.load(_DATA / "shops.npz") as shops:
        machine, duration = shops[entry.name].astype(np.int64)
    return Instance(
        job_start=np.arange(entry.jobs + 1) * entry.machines,
        machine=machine.ravel(),
        duration=duration.ravel(),
        release=np.zeros(entry.jobs, np.int64),
        machines=entry.machines,
        name=entry.name,
        known=KnownBounds(entry.lower, entry.upper),
    )
