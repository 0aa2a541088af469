"""Reading shops from the files that people have. docs/formats.md describes them."""

import gc
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from swarmshop import benchmarks
from swarmshop.formats import containers
from swarmshop.formats.cells.edition import cells_of_edition
from swarmshop.formats.cells.source import read_bytes, title_of
from swarmshop.formats.collection import Faulty, Part, Shops
from swarmshop.formats.detection import FORMATS, shops_in
from swarmshop.formats.errors import listed, named, naming, printable, quoted, warn
from swarmshop.formats.grouping import grouped
from swarmshop.formats.shops.timeline import with_options
from swarmshop.formats.tables.options import Options, Previous, When
from swarmshop.formats.tables.vocabulary import EDITION
from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective

__all__ = ["FORMATS", "examine", "file_of", "from_tables", "read"]

_ALIASES = {"orlib": "standard", "csv": "table", "tsv": "table", "xlsx": "table"}
_ARGUMENTS = [field.name for field in fields(Options)]
# How to read each shop again under another edition, as an old checkpoint needs it.
_SOURCES = WeakKeyDictionary[Instance, Callable[[int], Instance | InputError]]()


class Reading(NamedTuple):
    """How a source was read, even if no shop came of it."""

    parts: tuple[Part, ...]
    shop: Instance | InputError


def read(
    source: str | os.PathLike[str],
    format: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    show: Iterable[str] | None = None,
    unit: str | None = None,
    start: When | None = None,
    day_first: bool | None = None,
    now: When | None = None,
    objective: Objective | None = None,
    previous: Previous | None = None,
    legacy: bool = False,
    edition: int = EDITION,
    same_step: str | None = None,
    repeats: str | None = None,
) -> Instance:
    """A shop from a file or a folder, a bundled name, `FILE:NAME` in a collection, or `-`.

    The format is recognised from the content; `format` settles a file that fits two. docs/shops.md
    describes the other arguments. An earlier `edition` reads as an earlier version did, for what
    it has stored. `legacy` is edition 1.
    """
    options = Options.of(
        columns=columns,
        ignore=ignore,
        show=show,
        unit=unit,
        start=start,
        day_first=day_first,
        now=now,
        objective=objective,
        previous=previous,
        legacy=legacy,
        edition=edition,
        same_step=same_step,
        repeats=repeats,
    )
    shop = _announced(examine(source, format, options).shop)
    if not is_stream(source):
        _SOURCES[shop] = lambda other: examine(source, format, replace(options, edition=other)).shop
    return shop


def from_tables(operations: Any, *, name: str = "shop", **others: Any) -> Instance:
    """A shop from lists of dicts or data frames. `others` are tables, or arguments of `read`."""
    options = Options.of(**{key: others.pop(key) for key in _ARGUMENTS if key in others})

    def under(edition: int) -> Instance | InputError:
        tables = {"operations": operations, **others}
        with cells_of_edition(edition):
            found = containers.in_memory(tables, replace(options, edition=edition))
        if isinstance(found, Faulty):
            return InputError(str(found.error))
        return replace(found.instance, name=name, warnings=found.notes)

    _SOURCES[shop := _announced(under(options.edition))] = under
    return shop


def in_edition(shop: Instance, edition: int) -> Instance:
    """The shop as that edition reads it, if its source can still be read."""
    if shop in _SOURCES and shop.reading.get("edition", edition) != edition:
        with suppress(InputError):
            if isinstance(other := _SOURCES[shop](edition), Instance):
                return other
    return shop


def examine(source: str | os.PathLike[str], format: str | None, options: Options) -> Reading:
    """As `read`, with the warnings only in the shop."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected a path or a benchmark's name, not a {type(source).__name__}.")
    if format is not None:
        format = _ALIASES.get(str(format).lower(), str(format).lower())
        if format not in FORMATS:
            raise unknown("format", format, FORMATS)
    text = os.fsdecode(source)
    if not _is_file(text) and benchmarks.find(text):
        with naming(text):
            return Reading((), with_options(benchmarks.load(text), options))
    path, wanted = _split(text)
    folder = None if _is_file(path) else Path(path).expanduser()
    with naming(title_of(path)), _without_collecting(), cells_of_edition(options.edition):
        if folder:
            shops = containers.in_folder(folder, options)
        else:
            shops = shops_in(read_bytes(path), format, options)
        position = _choose(shops, wanted, path)
    if isinstance(shop := shops[position], Faulty):
        return Reading(shop.parts, named(title_of(path), shop.error))
    name = folder.resolve().name if folder else "stdin" if path == "-" else Path(path).stem
    if len(shops) > 1 and wanted:
        plain = shop.name and re.fullmatch(r"\w[\w .-]{0,99}", shop.name)
        name = str(shop.name) if plain else f"{name}-{position + 1}"
    notes = tuple(f"{printable(title_of(path))}: {note}" for note in dict.fromkeys(shop.notes))
    with naming(title_of(path)):
        instance = shop.instance if shop.parts else with_options(shop.instance, options)
    notes += () if shop.parts else instance.warnings[len(shop.instance.warnings) :]
    name = name.encode(errors="replace").decode()
    return Reading(shop.parts, replace(instance, name=name, warnings=notes))


def _announced(shop: Instance | InputError) -> Instance:
    if isinstance(shop, InputError):
        raise shop
    for note in grouped(shop.warnings):
        warn(note)
    return shop


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A large file makes millions of lists and no garbage. Collecting would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def file_of(source: str | os.PathLike[str]) -> Path | None:
    """The file that `read` opens for this source, if it opens one."""
    text = os.fsdecode(source)
    path = next(filter(_is_file, [text, text.rpartition(":")[0]]), None)
    if path is None:
        return None
    return Path("/dev/stdin" if path == "-" else os.path.expanduser(path))  # noqa: PTH111


def is_stream(source: str | os.PathLike[str]) -> bool:
    """Whether it can be read only once."""
    file = file_of(source)
    return file is not None and (source == "-" or not file.is_file())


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
    if os.path.isdir(os.path.expanduser(source)):  # noqa: PTH111, PTH112
        return source, None
    near = get_close_matches(source.lower(), benchmarks.names(), n=1, cutoff=0.7)
    cure = f"Did you mean '{near[0]}'?" if near else "`swarmshop instances` lists the benchmarks."
    raise InputError(f"{source!r} is neither a file nor a bundled benchmark. {cure}")


def _choose(shops: Shops, wanted: str | None, path: str) -> int:
    names = [shop.name or str(position) for position, shop in enumerate(shops, 1)]
    if not wanted:
        if len(shops) == 1:
            return 0
        if len(main := [i for i, name in enumerate(names) if containers.is_main(name)]) == 1:
            return main[0]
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
