import random
from itertools import product

import pytest

from swarmshop import InputError
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.limits import NEVER

UNTIL = 90


def drawn(seed):
    """A calendar, and whether each tick works by the spans as they were given."""
    rng = random.Random(seed)
    period = rng.randint(1, 12)

    def spans(latest, shortest, longest):
        begins = [rng.randint(-5, latest) for _ in range(rng.randint(0, 3))]
        return tuple((begin, begin + rng.randint(shortest, longest)) for begin in begins)

    shifts, downtime = spans(30, 1, 6), spans(40, 0, 15)
    open_ = {tick % period for span in shifts for tick in range(*span)} or range(period)
    down = {tick for span in downtime for tick in range(*span)}
    works = [tick % period in open_ and tick not in down for tick in range(3 * UNTIL)]
    return Calendar(period, shifts, downtime), works


def test_it_agrees_with_counting_ticks():
    for seed in range(150):
        calendar, works = drawn(seed)
        assert bool(calendar) != all(works)
        for time in range(UNTIL):
            ahead = [tick for tick in range(time, len(works)) if works[tick]]
            assert calendar.worked(time) == sum(works[:time])
            assert calendar.next_open(time) == ahead[0]
            ends = [time, *(tick + 1 for tick in ahead[:8])]
            assert [calendar.finish(time, work) for work in range(9)] == ends


def test_work_starts_at_the_first_tick_that_it_can():
    for seed in range(100):
        calendar, works = drawn(seed)
        for work, unbroken in product((0, 1, 3, 7), (False, True)):
            needed = work if unbroken else min(work, 1)
            possible = [tick for tick in range(2 * UNTIL) if all(works[tick : tick + needed])]
            for time in range(0, UNTIL, 7):
                first = next((tick for tick in possible if tick >= time), NEVER)
                assert calendar.first_start(time, work, unbroken) == first
                assert calendar.can_start(time, work, unbroken) == (first == time)


def test_its_stretches_are_the_runs_of_working_ticks():
    for seed in range(300):
        calendar, works = drawn(seed)
        spans = list(calendar.open_spans(until := seed % UNTIL))
        assert [t for span in spans for t in range(*span)] == [t for t in range(until) if works[t]]
        assert all(end == until or not works[end] for _, end in spans)
        if calendar.shifts:
            runs = "".join("x" if tick else " " for tick in works[UNTIL:]).split()
            assert calendar.longest_stretch == max(map(len, runs))


@pytest.mark.parametrize(
    "arguments", [(10, ((5, 4),)), (10, ((5, 5),)), (0, ((1, 2),)), (0, (), ((3, 2),))]
)
def test_spans_that_mean_nothing_are_refused(arguments):
    with pytest.raises(InputError):
        Calendar(*arguments)
