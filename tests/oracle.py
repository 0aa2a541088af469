"""The rules of a schedule, tick by tick. It reads a shop's fields, and calls none of its code."""

from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise, permutations, product
from typing import NamedTuple


class Plan(NamedTuple):
    starts: list
    chosen: tuple
    turns: list
    terms: dict  # each objective, in ticks and with the weights as stored


def brute_force(shop, objective):
    """The least (cost ticks, makespan ticks), or None if the shop has no schedule."""
    rates = _rates(shop, objective)
    costs = (
        (sum(rate * plan.terms[name] for name, rate in rates.items()), plan.terms["makespan"])
        for plan in all_plans(shop)
    )
    return min(costs, default=None)


def _rates(shop, objective):
    """A cost tick is a tick, over the powers of ten that make all weights whole."""
    weights = {name: Fraction(weight) for name, weight in objective.weights}
    scale, jobs = 1, 10**shop.weight_decimals if set(weights) - {"makespan", "changeover"} else 1
    while any((weight * scale).denominator > 1 for weight in weights.values()):
        scale *= 10
    units = {"makespan": jobs, "changeover": jobs, "late_jobs": 10**shop.decimals * shop.divisor}
    return {name: int(weight * scale) * units.get(name, 1) for name, weight in weights.items()}


@lru_cache(maxsize=4)
def all_plans(shop):
    """For every choice of machines and sequences, the earliest schedule, if there is one."""
    rules, plans = Rules(shop), []
    for chosen in product(*(range(*pair) for pair in pairwise(shop.alternative_start.tolist()))):
        queues = [[] for _ in range(shop.machines)]
        for op in sorted(range(len(chosen)), key=lambda op: (rules.began[op], rules.ended[op])):
            queues[rules.machine[chosen[op]]].append(op)
        orders = [
            [
                (*(op for op in queue if op in rules.facts), *rest)
                for rest in permutations(op for op in queue if op not in rules.facts)
            ]
            for queue in queues
        ]
        allowed = rules.permutations(queues) if shop.permutation else product(*orders)
        plans += filter(None, (rules.earliest(chosen, each) for each in allowed))
    return plans


class Rules:
    def __init__(self, shop):
        self.shop, count, progress = shop, len(shop.alternative_start) - 1, shop.progress
        self.machine, self.duration = shop.machine.tolist(), shop.duration.tolist()
        self.wait, self.fixed = shop.wait.tolist(), shop.fixed_start.tolist()
        self.now = progress.now if progress else 0
        self.began = progress.started.tolist() if progress else [-1] * count
        self.ended = progress.finished.tolist() if progress else [-1] * count
        self.facts = {op for op in range(count) if self.began[op] >= 0}
        self.jobs = [range(*pair) for pair in pairwise(shop.job_start.tolist())]
        self.release = [
            max(int(shop.release[job]), int(shop.earliest[op]), self.now)
            for job, ops in enumerate(self.jobs)
            for op in ops
        ]
        routes = [arc for ops in self.jobs for arc in pairwise(ops)]
        arcs = routes if shop.after is None else shop.after.tolist()
        self.before = [[a for a, b in arcs if b == op] for op in range(count)]
        for name in ("works", "finish", "first_start", "changeover"):
            setattr(self, name, cache(getattr(self, name)))

    def permutations(self, queues):
        """The machines' sequences for each order of the jobs that the started work agrees with."""
        for jobs in permutations(self.jobs):
            wanted = [[op for ops in jobs for op in ops if op in queue] for queue in queues]
            times = [
                [(op not in self.facts, self.began[op], self.ended[op]) for op in each]
                for each in wanted
            ]
            if all(each == sorted(each) for each in times):
                yield [
                    [op for op in queue if op in self.facts]
                    + [op for op in each if op not in self.facts]
                    for queue, each in zip(queues, wanted, strict=True)
                ]

    def works(self, machine, tick):
        if not self.shop.calendars:
            return True
        calendar = self.shop.calendars[machine]
        on_shift = any(a <= tick % calendar.period < b for a, b in calendar.shifts)
        is_down = any(a <= tick < b for a, b in calendar.downtime)
        return (on_shift or not calendar.shifts) and not is_down

    def finish(self, machine, time, work):
        while work and self.shop.calendars:
            work, time = work - self.works(machine, time), time + 1
        return time + work

    def may_start(self, alternative, time):
        work = self.duration[alternative]
        ticks = range(time, time + (work if self.shop.unbroken[alternative] else min(work, 1)))
        return all(self.works(self.machine[alternative], tick) for tick in ticks)

    def first_start(self, alternative, time):
        """None if it is unbroken, and fits in no shift."""
        calendar = self.shop.calendars[self.machine[alternative]] if self.shop.calendars else None
        last = (
            max([time, *(b for _, b in calendar.downtime)]) + calendar.period if calendar else time
        )
        return next((t for t in range(time, last + 1) if self.may_start(alternative, t)), None)

    def changeover(self, earlier, later):
        """Between two alternatives; `earlier` is None for a machine's first."""
        if (table := self.shop.changeovers) is None:
            return 0
        machine, after = self.machine[later], table.family[later]
        before = table.initial[machine] if earlier is None else table.family[earlier]
        matrix = table.matrices[table.matrix_of[machine]]
        if before == after and table.kind[after] == len(matrix[0]) - 1:
            return 0
        return int(matrix[-1 if before < 0 else table.kind[before]][table.kind[after]])

    def ready(self, op, chosen, ahead, ends):
        """The first time that all rules but the calendar allow, after `ahead` on its machine."""
        machine, progress = self.machine[chosen[op]], self.shop.progress
        free = ends[ahead[-1]] if ahead else 0
        if progress and not (progress.prepared[op] and progress.previous_machine[op] == machine):
            free = max(free, self.now)
        elif progress:
            free = max(free, int(progress.prepared_since[op]))
        change = self.changeover(chosen[ahead[-1]] if ahead else None, chosen[op])
        return max(
            self.release[op],
            self.finish(machine, free, change),
            *(ends[other] for other in ahead),
            *(ends[other] + self.wait[chosen[other]] for other in self.before[op]),
        )

    def earliest(self, chosen, sequences):
        """By relaxation, which settles within a pass for each operation or never."""
        starts, ends = list(self.began), [max(end, 0) for end in self.ended]
        places = [(op, s[:k]) for s in sequences for k, op in enumerate(s) if op not in self.facts]
        for _ in range(len(places) + 2):
            settled = True
            for op, ahead in places:
                time = max(self.ready(op, chosen, ahead, ends), self.fixed[op])
                start = self.first_start(chosen[op], time)
                if start is None or self.fixed[op] not in (-1, start):
                    return None
                if start != starts[op]:
                    settled, starts[op] = False, start
                    ends[op] = self.finish(
                        self.machine[chosen[op]], start, self.duration[chosen[op]]
                    )
            if settled:
                order = [op for sequence in sequences for op in sequence]
                turns = [order.index(op) for op in range(len(order))]
                return Plan(starts, chosen, turns, self.terms(chosen, sequences, starts, ends))
        return None

    def allows(self, starts, chosen, turns):
        """Is this schedule feasible?"""
        ops, machines = range(len(starts)), [self.machine[each] for each in chosen]
        ends = [self.finish(machines[op], starts[op], self.duration[chosen[op]]) for op in ops]
        ends = [self.ended[op] if op in self.facts else ends[op] for op in ops]
        order = sorted(ops, key=lambda op: (op not in self.facts, starts[op], ends[op], turns[op]))
        for place, op in enumerate(order):
            ahead = [other for other in order[:place] if machines[other] == machines[op]]
            if op in self.facts:
                if starts[op] != self.began[op]:
                    return False
            elif (
                self.fixed[op] not in (-1, starts[op])
                or starts[op] < self.ready(op, chosen, ahead, ends)
                or not self.may_start(chosen[op], starts[op])
            ):
                return False
        return True

    def terms(self, chosen, sequences, starts, ends):
        shop, job_ends = self.shop, [max(ends[op] for op in ops) for ops in self.jobs]
        columns = (shop.weight.tolist(), shop.due.tolist(), shop.release.tolist(), job_ends)
        jobs = list(zip(*columns, strict=True))
        late = [weight * max(end - due, 0) for weight, due, _, end in jobs]
        pairs = [pair for s in sequences for pair in pairwise([None, *(chosen[op] for op in s)])]
        return {
            "makespan": max(ends),
            "tardiness": sum(late),
            "max_tardiness": max(late),
            "late_jobs": sum(weight for weight, due, _, end in jobs if end > due),
            "flow_time": sum(weight * max(end - release, 0) for weight, _, release, end in jobs),
            "changeover": sum(self.changeover(*pair) for pair in pairs),
            "moved": sum(self.has_moved(op, chosen[op], starts[op]) for op in range(len(starts))),
        }

    def has_moved(self, op, alternative, start):
        progress = self.shop.progress
        if not progress or op in self.facts or progress.previous_start[op] < 0:
            return False
        planned = (progress.previous_machine[op], progress.previous_start[op])
        return (self.machine[alternative], start) != planned
