from itertools import combinations

from swarmshop import benchmarks
from swarmshop.solver.bounds.makespan import makespan_bound
from tests import shops


def best_subset_bound(instance):
    """Carlier (1982): the preemptive bound is the greatest head + work + tail of any subset."""
    best = 0
    for group in shops.machine_operations(instance):
        parts = []
        for op in group:
            job = instance.job[op]
            first, stop = instance.job_start[job : job + 2]
            head = instance.release[job] + instance.duration[first:op].sum()
            parts.append((head, instance.duration[op], instance.duration[op + 1 : stop].sum()))
        for size in range(1, len(parts) + 1):
            for subset in combinations(parts, size):
                heads, work, tails = zip(*subset, strict=True)
                best = max(best, min(heads) + sum(work) + min(tails))
    return best


def test_it_is_the_one_machine_preemptive_bound():
    for seed in range(150):
        instance = shops.messy(seed, jobs=4, longest=4)
        assert makespan_bound(instance) == best_subset_bound(instance)


def test_it_never_exceeds_a_published_makespan():
    for instance in map(benchmarks.load, benchmarks.names()):
        assert makespan_bound(instance) <= instance.known.upper
