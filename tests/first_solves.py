"""A solve of every kind of shop under every preset, each in a process that has loaded no kernel.

Run as a program, it prints what each one loaded, compiled and found, as JSON.
"""

import json
from dataclasses import replace
from itertools import product
from multiprocessing import get_context
from unittest.mock import patch

import numpy as np

import swarmshop
import swarmshop.api
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.cache import KernelCache, on_miss
from swarmshop.solver.model.calendar import Calendar

PRESETS = ("memetic", "paper", "cooperative", "single_swarm", "random_search", "dispatch")
EVERY_MODE = ["context", "write_back", "diversity", "relink", "turns", "bottleneck"]
LA21 = swarmshop.read("la21")
STAGES = swarmshop.Instance(
    job_start=LA21.job_start,
    release=LA21.release,
    machine=np.tile(np.arange(20), 15),
    duration=np.repeat(LA21.duration, 2),
    machines=20,
    alternative_start=np.arange(151) * 2,
)
CROWDED = swarmshop.Instance.from_jobs([[(0, 1 + job % 7)] for job in range(2300)])
FLOW = swarmshop.Instance.from_arrays([range(10)] * 15, LA21.duration.reshape(15, 10))
TA41 = swarmshop.read("ta41")
STOPS = tuple(Calendar(downtime=((50 * machine, 50 * machine + 9),)) for machine in range(20))
SHOPS = {
    "small": {"instance": LA21},
    "many jobs": {"instance": "ta71"},
    "earliest starts": {"instance": replace(LA21, earliest=np.arange(150) % 10 // 9 * 900)},
    "waits": {"instance": replace(LA21, wait=np.arange(150) % 3)},
    "flexible": {"instance": "flexible-60-1"},
    "stages": {"instance": STAGES},
    "due dates": {"instance": "la16-due", "objective": "tardiness"},
    "plant": {"instance": "plant-40-1-full"},
    "plant with due dates": {"instance": "plant-40-1-full", "objective": "tardiness"},
    "downtime": {"instance": replace(TA41, calendars=STOPS)},
    "planned again": {"instance": LA21, "previous": None, "now": 100},
}
CASES = {
    f"{shop}, {preset}": SHOPS[shop] | {"preset": preset}
    for shop, preset in product(SHOPS, PRESETS)
} | {
    "sweeps": {"instance": "ta41", "config": {"tabu.sweeps": 3, "tabu.window": 100}},
    "crowded": {"instance": CROWDED, "preset": "paper", "config": {"decoder.kind": "direct"}},
    "crowded plant": {"instance": CROWDED, "objective": "flow_time", "preset": "dispatch"},
    "flow shop": {"instance": FLOW},
    "flow time": {"instance": FLOW, "objective": "flow_time"},
    "permutation": {"instance": replace(FLOW, wait=np.arange(150) % 3), "permutation": True},
    "one machine": {"instance": CROWDED, "objective": "flow_time"},
    "every mode": {
        "instance": LA21,
        "preset": "paper",
        "config": {"communication.modes": EVERY_MODE},
    },
    "direct": {"instance": LA21, "preset": "paper", "config": {"decoder.kind": "direct"}},
    "fifo": {"instance": LA21, "preset": "dispatch", "config": {"rule": "fifo"}},
    "from a schedule": {"instance": LA21, "preset": "paper", "initial": None},
    "with a prover": {"instance": LA21, "preset": "paper", "prove": True},
}


def one_job_at_a_time():
    return swarmshop.Schedule(LA21, np.cumsum(LA21.duration) - LA21.duration)


def first_solve(name):
    arguments = {"iterations": 7, "workers": 1, "placement": "local"} | CASES[name]
    arguments |= {key: one_job_at_a_time() for key in ("previous", "initial") if key in arguments}
    if arguments.get("preset", "memetic") == "memetic":
        small = {"swarm.particles": 4, "tabu.moves": 50}
        arguments["config"] = small | arguments.get("config", {})
    seen = {"before": [], "after": [], "compiled": []}
    clocks, load = [], KernelCache.load_overload

    def noted_load(cache, *more):
        seen["after" if clocks else "before"].append(cache._kernel.__name__)
        return load(cache, *more)

    def noted_clock(*more):
        clocks.append(Clock(*more))
        return clocks[-1]

    with (
        patch.object(KernelCache, "load_overload", noted_load),
        patch("swarmshop.solver.islands.archipelago.Clock", noted_clock),
        patch("swarmshop.runs.baselines.Clock", noted_clock),
        on_miss(lambda missing: seen["compiled"].append(missing.kernel.__name__)),
    ):
        result = swarmshop.solve(**arguments)
    assert clocks
    return seen | {"starts": None if "prove" in arguments else result.schedule.starts.tolist()}


if __name__ == "__main__":
    with get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        print(json.dumps(dict(zip(CASES, pool.map(first_solve, CASES, chunksize=1), strict=True))))
