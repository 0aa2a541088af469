"""When a machine works."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import NEVER

Span = tuple[int, int]  # from, and up to but not including, in ticks


@dataclass(frozen=True)
class Calendar:
    """Shifts that repeat for ever, less downtime. Without shifts the machine always works.

    Spans may come in any order and overlap. A shift may lie anywhere: it is folded into the period.
    """

    period: int = 0
    shifts: tuple[Span, ...] = ()
    downtime: tuple[Span, ...] = ()

    def __post_init__(self) -> None:
        if any(end < begin for begin, end in (*self.shifts, *self.downtime)):
            raise InputError("A shift or a downtime ends before it begins.")
        shifts = _merged(_folded(self.shifts, self.period))
        if self.shifts and not shifts:
            raise InputError("A calendar's shifts have no working time.")
        always = not shifts or shifts == ((0, self.period),)
        object.__setattr__(self, "shifts", () if always else shifts)
        object.__setattr__(self, "period", 0 if always else int(self.period))
        object.__setattr__(self, "downtime", _merged((max(a, 0), b) for a, b in self.downtime))

    def __bool__(self) -> bool:
        """Does the machine ever stop?"""
        return bool(self.shifts or self.downtime)

    @cached_property
    def regular_from(self) -> int:
        """The end of the last downtime."""
        return max((end for _, end in self.downtime), default=0)

    @property
    def work_per_period(self) -> int:
        return self._shift_sums[-1]

    @cached_property
    def longest_stretch(self) -> int:
        """The longest work that fits between two breaks, again and again."""
        if not self.shifts:
            return NEVER
        twice = _merged((a + k, b + k) for a, b in self.shifts for k in (0, self.period))
        return max(end - begin for begin, end in twice)

    def worked(self, time: int) -> int:
        """The working time between 0 and `time`."""
        passed = bisect_right(self.downtime, (time, NEVER))
        if not passed:
            return self._on_shift(time)
        begin, end = self.downtime[passed - 1]
        lost = self._lost[passed - 1] + self._on_shift(min(time, end)) - self._on_shift(begin)
        return self._on_shift(time) - lost

    def finish(self, start: int, work: int) -> int:
        """When this much work ends, if it begins at `start` and pauses for every break."""
        goal = self.worked(start) + work
        if self.worked(start + work) == goal:
            return start + work
        return self._shift_time(goal + self._lost[bisect_right(self._worked_before, goal - 1)])

    def next_open(self, time: int) -> int:
        """The first moment from `time` on in which the machine works."""
        return self.finish(time, 1) - 1

    def can_start(self, time: int, work: int, unbroken: bool) -> bool:
        """Work starts in working time, unless it has no length. Unbroken work must not pause."""
        needed = _without_pause(work, unbroken)
        return self.finish(time, needed) == time + needed

    def first_start(self, ready: int, work: int, unbroken: bool) -> int:
        """The first moment from `ready` on at which the work can start, or NEVER."""
        if not self:
            return ready
        needed = _without_pause(work, unbroken)
        if needed > self.longest_stretch:
            return NEVER
        while (end := self.finish(ready, needed)) > ready + needed:
            ready = end - needed  # A start before this one would end before `end`, which none can.
        return ready

    def scaled(self, factor: int) -> "Calendar":
        shifts = tuple((begin * factor, end * factor) for begin, end in self.shifts)
        downtime = tuple((begin * factor, end * factor) for begin, end in self.downtime)
        return Calendar(self.period * factor, shifts, downtime)

    def open_spans(self, until: int) -> Iterator[Span]:
        """The stretches of working time before `until`, in order."""
        periods = range(0, until, self.period) if self.shifts else ()
        shifts = _merged((a + k, min(b + k, until)) for k in periods for a, b in self.shifts)
        stops = iter(self.downtime)
        down_from, down_until = next(stops, (NEVER, NEVER))
        for begin, end in shifts if self.shifts else ((0, until),):
            while begin < end:
                while down_until <= begin:
                    down_from, down_until = next(stops, (NEVER, NEVER))
                if begin < down_from:
                    yield begin, min(end, down_from)
                begin = down_until

    @cached_property
    def _shift_sums(self) -> list[int]:
        return [0, *accumulate(end - begin for begin, end in self.shifts)]

    @cached_property
    def _lost(self) -> list[int]:
        """The shift time that the first k downtimes take away."""
        return [0, *accumulate(self._on_shift(b) - self._on_shift(a) for a, b in self.downtime)]

    @cached_property
    def _worked_before(self) -> list[int]:
        return [self.worked(begin) for begin, _ in self.downtime]

    def _on_shift(self, time: int) -> int:
        if not self.shifts:
            return time
        periods, rest = divmod(time, self.period)
        begun = bisect_right(self.shifts, (rest, NEVER))
        _, shift_end = self.shifts[begun - 1] if begun else (0, 0)
        ahead = max(shift_end - rest, 0)
        return periods * self.work_per_period + self._shift_sums[begun] - ahead

    def _shift_time(self, work: int) -> int:
        """The first time by which the shifts alone give this much work, which is more than 0."""
        if not self.shifts:
            return work
        periods, rest = divmod(work - 1, self.work_per_period)
        shift = bisect_right(self._shift_sums, rest) - 1
        shift_begin, _ = self.shifts[shift]
        return periods * self.period + shift_begin + rest - self._shift_sums[shift] + 1


def _without_pause(work: int, unbroken: bool) -> int:
    """How long the machine must work without a break from the start of this work."""
    return work if unbroken else min(work, 1)


def _folded(shifts: Iterable[Span], period: int) -> Iterator[Span]:
    for begin, end in shifts:
        if period <= 0:
            raise InputError("Shifts need a period after which they repeat.")
        first = begin % period
        last = first + min(end - begin, period)
        yield first, min(last, period)
        yield 0, last - period


def _merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    begins: list[int] = []
    ends: list[int] = []
    for begin, end in sorted((begin, end) for begin, end in spans if begin < end):
        if ends and begin <= ends[-1]:
            ends[-1] = max(ends[-1], int(end))
        else:
            begins.append(int(begin))
            ends.append(int(end))
    return tuple(zip(begins, ends, strict=True))


ALWAYS = Calendar()  # of a machine that never stops
