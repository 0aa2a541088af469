"""Reading shops from the files that people have. docs/formats.md describes them."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from swarmshop import benchmarks
from swarmshop.formats.cells.source import read_bytes, title_of
from swarmshop.formats.collection import Faulty, Shops
from swarmshop.formats.detection import FORMATS, shops_in
from swarmshop.formats.errors import listed, naming, printable, quoted, warn
from swarmshop.formats.tables.options import Previous, When
from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective

__all__ = ["FORMATS", "file_of", "read"]

_ALIASES = {"orlib": "standard", "csv": "table", "tsv": "table", "xlsx": "table"}


def from_tables(operations: Any, *, name: str = "shop", **others: Any) -> Instance:
    raise InputError("Tables in memory are not read yet.")


def read(
    source: str | os.PathLike[str],
    format: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    unit: str | None = None,
    start: When | None = None,
    day_first: bool | None = None,
    now: When | None = None,
    objective: Objective | None = None,
    previous: Previous | None = None,
    legacy: bool = False,
) -> Instance:
    """A shop from a path, a bundled name, `FILE:NAME` in a collection, or `-` (standard input).

    The format is recognised from the content; `format` settles a file that fits two.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected a path or a benchmark's name, not a {type(source).__name__}.")
    if format is not None:
        format = _ALIASES.get(str(format).lower(), str(format).lower())
        if format not in FORMATS:
            raise unknown("format", format, FORMATS)
    text = os.fsdecode(source)
    if not _is_file(text) and benchmarks.find(text):
        return benchmarks.load(text)
    path, wanted = _split(text)
    with naming(title_of(path)):
        shops = shops_in(read_bytes(path), format)
        position = _choose(shops, wanted, path)
        shop = shops[position]
        if isinstance(shop, Faulty):
            raise shop.error
    warn(title_of(path), shop.notes)
    name = "stdin" if path == "-" else Path(path).stem
    if len(shops) > 1:
        plain = shop.name and re.fullmatch(r"\w[\w .-]{0,99}", shop.name)
        name = str(shop.name) if plain else f"{name}-{position + 1}"
    return replace(shop.instance, name=name.encode(errors="replace").decode())


def file_of(source: str | os.PathLike[str]) -> Path | None:
    """The file that `read` opens for this source, if it opens one."""
    text = os.fsdecode(source)
    path = next(filter(_is_file, [text, text.rpartition(":")[0]]), None)
    if path is None:
        return None
    return Path("/dev/stdin" if path == "-" else os.path.expanduser(path))  # noqa: PTH111


def _is_file(path: str) -> bool:
    """Pipes and devices count too. Unlike Path's, these tests pass over names that are too long."""
    path = os.path.expanduser(path)  # noqa: PTH111
    return path == "-" or (os.path.exists(path) and not os.path.isdir(path))  # noqa: PTH110, PTH112


def _split(source: str) -> tuple[str, str | None]:
    """The file, and the shop that is wanted from it."""
    if _is_file(source):
        return source, None
    path, _, wanted = source.rpartition(":")
    if _is_file(path):
        return path, wanted
    if os.path.isdir(source):  # noqa: PTH112
        raise InputError(f"{printable(source)} is a folder. Name a file in it.")
    near = get_close_matches(source.lower(), benchmarks.names(), n=1, cutoff=0.7)
    cure = f"Did you mean '{near[0]}'?" if near else "`swarmshop instances` lists the benchmarks."
    raise InputError(f"{source!r} is neither a file nor a bundled benchmark. {cure}")


def _choose(shops: Shops, wanted: str | None, path: str) -> int:
    names = [shop.name or str(position) for position, shop in enumerate(shops, 1)]
    if not wanted:
        if len(shops) == 1:
            return 0
        example = printable(f"{path}:{names[0]}")
        raise InputError(f"it holds {len(shops)} shops: {listed(names)}. Choose one: {example}")
    spelling = benchmarks.spelling(wanted)
    matches = [i for i, name in enumerate(names) if name == wanted] or [
        i for i, name in enumerate(names) if benchmarks.spelling(name) == spelling
    ]
    if len(matches) > 1:
        raise InputError(f"several shops are called {quoted(wanted)}. Give a position, from 1.")
    if matches:
        return matches[0]
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(shops):
        return int(wanted) - 1
    near = get_close_matches(wanted.lower(), names, n=1)
    cure = f"Did you mean {quoted(near[0])}?" if near else f"It holds {listed(names)}."
    raise InputError(f"it has no shop {quoted(wanted)}. {cure}")
