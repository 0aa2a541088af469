"""Small, messy shops, and oracles for them that share no code with the solver."""

import random
from itertools import permutations, product

import numpy as np

from swarmshop import Instance
from swarmshop.solver.compiled import scores
from swarmshop.solver.compiled.shop import compile_shop


def messy(seed, jobs=3, machines=3, longest=3, zeros=0.2, scale=1):
    """Jobs of different lengths, return visits, idle machines, releases and zero durations."""
    rng = random.Random(seed)
    routes = [
        [
            (rng.randrange(machines), 0 if rng.random() < zeros else scale * rng.randint(1, 9))
            for _ in range(rng.randint(max(longest // 2, 1), longest))
        ]
        for _ in range(jobs)
    ]
    releases = [scale * rng.choice([0, 0, rng.randint(1, 12)]) for _ in range(jobs)]
    return Instance.from_jobs(routes, releases=releases, machines=machines + seed % 2)


def schedule_of(instance, order):
    return scores.schedule_of(instance, compile_shop(instance), order)


def machine_operations(instance):
    groups = [np.flatnonzero(instance.machine == m).tolist() for m in range(instance.machines)]
    return [group for group in groups if group]


def all_sequences(instance):
    """Every choice of a sequence for each machine."""
    return product(*map(permutations, machine_operations(instance)))


def earliest_starts(instance, sequences):
    """By relaxation; None if the sequences deadlock."""
    before = {op: [] for op in range(instance.operations)}
    for chain in [*sequences, *map(range, instance.job_start, instance.job_start[1:])]:
        for place in range(1, len(chain)):
            before[chain[place]].append(chain[place - 1])
    starts = {}
    while len(starts) < len(before):
        ready = [op for op in before if op not in starts and all(p in starts for p in before[op])]
        if not ready:
            return None
        for op in ready:
            ends = [starts[p] + int(instance.duration[p]) for p in before[op]]
            starts[op] = max([int(instance.release[instance.job[op]]), *ends])
    return np.array([starts[op] for op in before])


def brute_force(instance):
    schedules = (earliest_starts(instance, sequences) for sequences in all_sequences(instance))
    return min(int((s + instance.duration).max()) for s in schedules if s is not None)


def lists_of(instance, sequences):
    """The sequences as one row of priority lists."""
    groups = machine_operations(instance)
    return [seq.index(op) for group, seq in zip(groups, sequences, strict=True) for op in group]


def random_lists(instance, rows, seed=0):
    rng, groups = np.random.default_rng(seed), machine_operations(instance)
    lists = [np.concatenate([rng.permutation(len(g)) for g in groups]) for _ in range(rows)]
    return np.array(lists, np.uint32)


def essence(result):
    """All of a result that must not depend on where, or how often, the search ran."""
    record = result if isinstance(result, dict) else result.to_dict()
    keys = ("schedule", "stopped_by", "iterations", "evaluations", "tabu_iterations", "migrations")
    measures = ("diversity", "records")
    trace = [(step["iteration"], step["island"], step["makespan"]) for step in record["trace"]]
    return {key: record[key] for key in (*keys, "messages", "message_bytes", *measures)}, trace


def hybrid_flow_shop(seed, jobs, widths, alike=True, waits=False, shortest=1):
    """Where machines are not alike, each has its own time for a job, and some cannot run it."""
    random = np.random.default_rng(seed)
    machine, duration, wait, edges = [], [], [], [0]
    for _ in range(jobs):
        for stage, width in enumerate(widths):
            able = range(width) if alike else sorted({0, *random.integers(width, size=2 * width)})
            times = random.integers(shortest, 30, size=1 if alike else len(able))
            machine += [sum(widths[:stage]) + slot for slot in able]
            duration += np.resize(times, len(able)).tolist()
            wait += [random.integers(20) * waits] * len(able)
            edges.append(len(machine))
    return Instance(
        job_start=np.arange(jobs + 1) * len(widths),
        machine=np.array(machine),
        duration=np.array(duration),
        release=random.integers(40, size=jobs) * waits,
        machines=sum(widths),
        alternative_start=np.array(edges),
        wait=np.array(wait),
    )
