"""What is measured in a search, kept evenly and within a limit.

What is kept depends only on what was recorded, never on how the rounds fell into epochs. So it is
the same under every placement, and after a restart from a snapshot.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from swarmshop.solver.checks import AUTO, Auto, within, within_or_auto
from swarmshop.solver.swarms.recording import Entry, Value

IN_TURN = attrgetter("iteration", "island")  # a key to sort entries and samples by

_AUTO_SAMPLES = 100  # a run keeps from half as many to so many, however long it is
_MOST_NAMES = 100  # of the user's own


@dataclass
class Recording:
    interval: Auto = AUTO  # iterations between the built-in samples; 0 takes none
    limit: int = 20_000  # numbers kept under one name, for all islands together

    def __post_init__(self) -> None:
        within_or_auto("records.interval", self.interval, 0)
        within("records.limit", self.limit, 1)

    def is_due(self, iteration: int) -> bool:
        """On `auto`, the interval doubles whenever the run has doubled."""
        if isinstance(self.interval, str):
            return iteration % (1 << ((iteration - 1) // _AUTO_SAMPLES).bit_length()) == 0
        return self.interval > 0 and (iteration == 1 or iteration % self.interval == 0)


@dataclass
class Series:
    """One island's values under one name: the first, the last, and every `stride`th between."""

    name: str
    island: int
    is_built_in: bool
    kept: list[Any] = field(default_factory=list)  # each is (number, iteration, value)
    last: Any = None  # (iteration, value), if that is later than all that are kept
    stride: int = 1
    count: int = 0  # of the values offered
    size: int = 0  # of the values kept, in numbers

    def add(self, number: int, iteration: int, value: Value, room: int) -> None:
        self.count += 1
        self.last = iteration, value
        if self.kept and number % self.stride:
            return
        self.kept.append((number, iteration, value))
        self.size += _size(value)
        self.last = None
        while self.size > room and len(self.kept) > 1:
            self.stride *= 2
            self.kept[1:] = [row for row in self.kept[1:] if row[0] % self.stride == 0]
            self.size = sum(_size(row[2]) for row in self.kept)
        if self.kept[-1][0] != number:
            self.last = iteration, value

    def entries(self) -> list[Entry]:
        rows = [row[1:] for row in self.kept] + ([self.last] if self.last else [])
        return [Entry(iteration, self.island, self.name, value) for iteration, value in rows]


class Records:
    def __init__(self, islands: int) -> None:
        self.islands = islands
        self.series: dict[tuple[str, int], Series] = {}
        self.own_names: set[str] = set()
        self.has_too_many_names = False

    def add_own(self, entries: Iterable[Entry], settings: Recording) -> None:
        """What the modes have recorded, in the order of its iterations."""
        for entry in entries:
            if entry.name not in self.own_names and len(self.own_names) == _MOST_NAMES:
                self.has_too_many_names = True
                continue
            self.own_names.add(entry.name)
            series = self._series(entry, is_built_in=False)
            series.add(series.count, entry.iteration, entry.value, self._room(settings))

    def add_sample(self, entry: Entry, settings: Recording) -> None:
        room = self._room(settings)
        number = entry.iteration
        if settings.interval == AUTO:
            room = min(room, _AUTO_SAMPLES + 1)
        else:
            number //= int(settings.interval)
        self._series(entry, is_built_in=True).add(number, entry.iteration, entry.value, room)

    def end_with(self, entry: Entry) -> None:
        """A sample that counts only if no later one follows."""
        series = self._series(entry, is_built_in=True)
        latest = series.last or (series.kept[-1][1:] if series.kept else [0])
        if entry.iteration > latest[0] or not series.kept:
            series.last = entry.iteration, entry.value

    def by_name(self) -> dict[str, list[Entry]]:
        """The user's own names come first. The entries are in order of iteration and island."""
        named: dict[str, list[Entry]] = {}
        for series in sorted(self.series.values(), key=lambda one: (one.is_built_in, one.name)):
            named.setdefault(series.name, []).extend(series.entries())
        return {name: sorted(rows, key=IN_TURN) for name, rows in named.items()}

    def notices(self, settings: Recording) -> list[str]:
        """What was asked for and is not kept."""
        strides: dict[str, int] = {}
        for series in self.series.values():
            if series.stride > 1 and not (series.is_built_in and settings.interval == AUTO):
                strides[series.name] = max(series.stride, strides.get(series.name, 1))
        notices = [
            f"The record '{name}' outgrew records.limit ({settings.limit:,} numbers), so one "
            f"value in {stride:,} is kept, and the last. Raise the limit to keep more."
            for name, stride in sorted(strides.items())
        ]
        if self.has_too_many_names:
            notices.append(
                f"Only the first {_MOST_NAMES} names of records are kept. "
                "Record an array under one name, or use fewer names."
            )
        return notices

    def save(self) -> dict[str, Any]:
        series = [{**vars(each), "kept": list(each.kept)} for each in self.series.values()]
        return {"series": series, "has_too_many_names": self.has_too_many_names}

    def load(self, state: dict[str, Any]) -> None:
        for fields in state["series"]:
            series = Series(**{**fields, "kept": list(fields["kept"])})
            self.series[series.name, series.island] = series
        self.own_names = {each.name for each in self.series.values() if not each.is_built_in}
        self.has_too_many_names = state["has_too_many_names"]

    def _series(self, entry: Entry, *, is_built_in: bool) -> Series:
        key = entry.name, entry.island
        if key not in self.series:
            self.series[key] = Series(*key, is_built_in)
        return self.series[key]

    def _room(self, settings: Recording) -> int:
        return settings.limit // self.islands


def _size(value: Value) -> int:
    return max(len(value), 1) if isinstance(value, list) else 1
