"""The measurements in benchmarks.md that are not experiments. Run nothing else meanwhile.

python docs/measure.py            # all of them, in about 25 minutes
python docs/measure.py rates rounds
python docs/measure.py first tabu --beside OTHER/.venv/bin/python

`first` and `tabu` compare the source with the wheel, if `make wheels` has made one, and with the
swarmshop of each other Python that is named.
"""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from shutil import rmtree
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from unittest.mock import patch

import numpy as np

import swarmshop
from swarmshop.distributed.cluster.runtime import connect
from swarmshop.solver.compiled.cache import CACHE
from swarmshop.solver.islands.archipelago import Archipelago
from swarmshop.solver.model.instance import KnownBounds

COMMAND = [sys.executable, "-Pm", "swarmshop"]
UNSWEPT = {"tabu.sweeps": 0}
KINDS = {
    "textbook": ["la01"],
    "flexible": ["flexible-200-1"],
    "every feature": ["plant-200-1-full", "--objective", "tardiness"],
}


def side_by_side(repeats, trials):
    """Take turns, so that the machine's moods fall on all alike. Print each one's median."""
    turns = [[trial() for trial in trials.values()] for _ in range(repeats)]
    for name, values in zip(trials, zip(*turns, strict=True), strict=True):
        print(f"  {name}: {median(values):,.2f} ({min(values):,.2f} to {max(values):,.2f})")


def rate(counter, name, seconds, **arguments):
    def trial():
        result = swarmshop.solve(name, time_limit=seconds, **arguments).to_dict()
        return result[counter] / result["search_seconds"]

    return trial


def wall_time(*words, command=COMMAND, **variables):
    def trial():
        began = perf_counter()
        environment = os.environ | variables
        subprocess.run([*command, *words], check=True, capture_output=True, env=environment)
        return perf_counter() - began

    return trial


@contextmanager
def installations():
    """For each swarmshop to compare, the words that run it."""
    others = sys.argv[sys.argv.index("--beside") + 1 :] if "--beside" in sys.argv else []
    commands = {"source": COMMAND} | {python: [python, *COMMAND[1:]] for python in others}
    with TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target"]
        for wheel in Path(__file__).parents[1].glob("wheels/swarmshop-*.whl"):
            for name in ("wheel", "portable"):  # the second is what another processor finds in it
                subprocess.run([*pip, Path(folder, name), wheel], check=True, capture_output=True)
                variables = [f"PYTHONPATH={folder}/{name}", f"XDG_CACHE_HOME={folder}"]
                commands[name] = ["env", *variables, *COMMAND]
            rmtree(Path(folder, "portable/swarmshop/solver/compiled/shipped", CACHE.name))
        yield commands


def first():
    """Seconds for a whole command, with an empty cache."""

    def trial(command, words):
        with TemporaryDirectory() as empty:
            return wall_time("solve", *words, command=command, NUMBA_CACHE_DIR=empty)()

    solves = {"make run": ["la21", "--placement", "swarms"]}
    solves |= {kind: [*words, "--iterations", "1"] for kind, words in KINDS.items()}
    with installations() as commands:
        for kind, words in solves.items():
            trials = {f"{kind}, {name}": partial(trial, c, words) for name, c in commands.items()}
            side_by_side(1, trials)


def tabu():
    """Tabu moves a second, on one core."""

    def trial(command, shop):
        words = ["solve", shop, "--time-limit", "3", "--workers", "1", "tabu.sweeps=0", "--json"]
        done = subprocess.run([*command, *words], check=True, capture_output=True)
        result = json.loads(done.stdout)
        return result["tabu_iterations"] / result["search_seconds"]

    with installations() as commands:
        for shop in ("ta21", "ta41"):
            trials = {f"{shop}, {name}": partial(trial, c, shop) for name, c in commands.items()}
            side_by_side(5, trials)


def start():
    """Seconds for a whole command."""
    side_by_side(5, {"solve la01": wall_time("solve", "la01"), "--help": wall_time("--help")})


def rates():
    """Evaluations or tabu moves a second, under `local`."""
    trials = {
        "paper, la40": rate("evaluations", "la40", 1, preset="paper", workers=1),
        "paper, ft10": rate("evaluations", "ft10", 1, preset="paper", workers=1),
        "tabu, la40": rate("tabu_iterations", "la40", 2, workers=1),
        "tabu, ta41": rate("tabu_iterations", "ta41", 3, workers=1, config=UNSWEPT),
        "tabu, ta41, two workers": rate("tabu_iterations", "ta41", 3, workers=2, config=UNSWEPT),
    }
    for plant in ("plant-200-1", "plant-200-1-breaks"):
        trials[plant] = rate("tabu_iterations", plant, 2, objective="tardiness", workers=1)
    side_by_side(7, trials)


def rounds():
    """Milliseconds for a round of la40's 15 swarm actors, and of 15 actors that do nothing."""

    class Idle:
        def call(self):
            pass

    def empty():
        # They end with the trial, as the swarms do: an idle actor takes 1 % of a core.
        actors = [ray.remote(Idle).options(num_cpus=0).remote() for _ in range(15)]
        ray.get([actor.call.remote() for actor in actors])
        began = perf_counter()
        for _ in range(300):
            ray.get([actor.call.remote() for actor in actors])
        seconds = perf_counter() - began
        for actor in actors:
            ray.kill(actor)
        return seconds / 300 * 1000

    def swarms():
        result = swarmshop.solve("la40", preset="paper", placement="swarms", iterations=300)
        return result.search_seconds / 300 * 1000

    with connect(None, None):
        import ray

        side_by_side(5, {"empty calls": empty, "swarms": swarms})


def placements():
    """Tabu moves a second on ta41."""
    moves = ("tabu_iterations", "ta41")
    with connect(None, None):
        side_by_side(2, {p: rate(*moves, 30, placement=p) for p in ("local", "swarms")})
        trials = {
            f"{n} on {n} cores, placement islands": rate(
                *moves, 5, placement="islands", workers=n, config={"islands.count": n}
            )
            for n in (1, 2)
        }
        side_by_side(7, trials)


def emulation():
    """The moves of an emulated run over those of a real one, and both costs, after 4 s."""
    shops = dict.fromkeys(["ta41", "flexible-600-1"], "makespan")
    shops |= dict.fromkeys(["la31-due", "plant-1000-1", "plant-5000-2-balanced"], "tardiness")
    for name, objective in shops.items():
        for cores in (1, 2):
            solve = partial(swarmshop.solve, name, objective=objective, time_limit=4, workers=cores)
            real = solve().to_dict()
            emulated = solve(config={"emulate.cores": cores}).to_dict()
            ratio = emulated["tabu_iterations"] / real["tabu_iterations"]
            print(f"  {name} on {cores}: {ratio:.2f}; {emulated['cost']} for {real['cost']}")


def snapshots():
    """Percent of the search time that snapshots and their checkpoints take, under `swarms`."""
    take, durations = Archipelago._snapshot, []

    def timed(*arguments, **keywords):
        began = perf_counter()
        take(*arguments, **keywords)
        durations.append(perf_counter() - began)

    with TemporaryDirectory() as out, patch.object(Archipelago, "_snapshot", timed):
        result = swarmshop.solve("ta41", placement="swarms", time_limit=20, out=out)
    print(f"  {len(durations)} snapshots: {100 * sum(durations) / result.search_seconds:.2f}")


def overheads():
    """All of a round but its tabu search, for an island of 32 particles on ta41."""
    config = {"swarm.particles": 32, "tabu.moves": 1, "swarm.start": "random"}
    for placement in ("local", "swarms"):
        with TemporaryDirectory() as out:
            arguments = {"placement": placement, "iterations": 30, "config": config, "out": out}
            result = swarmshop.solve("ta41", **arguments).to_dict()
            print(
                f"  {placement}: {result['search_seconds'] / 30 * 1000:.1f} ms, "
                f"{result['messages'] / 30:.0f} messages of {result['message_bytes'] / 30:,.0f} "
                f"bytes in all; a snapshot has {Path(out, 'checkpoint.npz').stat().st_size:,} bytes"
            )


def whole_command(label, *words):
    """Print how soon a solve has a schedule, how fast it searches, and its peak memory."""
    began = perf_counter()
    command = [*COMMAND, "solve", *words, "--json"]
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    result = json.load(child.stdout)
    megabytes = os.wait4(child.pid, 0)[2].ru_maxrss / 1024
    moves = result["tabu_iterations"] / result["search_seconds"]
    print(
        f"  {label}: first schedule {result['trace'][0]['seconds']:.2f} s, "
        f"search {result['search_seconds']:.2f} s, command {perf_counter() - began:.1f} s, "
        f"{moves:,.0f} moves/s, {megabytes:.0f} MB, cost {result['cost']:,}"
    )


def growth():
    """Random shops, for 10 s each."""
    random = np.random.default_rng(1)
    for jobs, machines in ((40, 25), (100, 100), (400, 250)):
        routes = random.permuted(np.tile(np.arange(machines), (jobs, 1)), axis=1)
        rows = np.dstack([routes, random.integers(1, 100, routes.shape)]).reshape(jobs, -1)
        with TemporaryDirectory() as folder:
            shop = Path(folder, "shop.txt")
            np.savetxt(shop, rows, "%d", header=f"{jobs} {machines}", comments="")
            whole_command(f"{jobs} × {machines}", shop)
    for words in KINDS.values():
        wall_time("solve", *words, "--iterations", "1")()  # it may compile
    whole_command("flexible-100000-1", "flexible-100000-1")
    for plant in ("plant-2000-1-full", "plant-20000-1-full"):
        whole_command(plant, plant, "--objective", "tardiness")


def proofs():
    """la01-40 without their names and published bounds, with `prove`, for up to 60 s each."""
    proved = 0
    for name in (f"la{number:02}" for number in range(1, 41)):
        shop = swarmshop.read(name)
        nameless = replace(shop, name="shop", known=KnownBounds())
        result = swarmshop.solve(nameless, prove=True, time_limit=60)
        assert result.lower_bound <= shop.known.upper, f"a false bound on {name}"
        proved += result.status == "optimal"
        print(f"  {name}: {result.lower_bound} to {result.makespan}, {result.search_seconds:.1f} s")
    print(f"  {proved} proved")


if __name__ == "__main__":
    everything = (
        growth,
        first,
        start,
        tabu,
        rates,
        rounds,
        placements,
        emulation,
        snapshots,
        overheads,
        proofs,
    )
    for measure in everything:
        if measure.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(f"{measure.__name__}: {measure.__doc__}", flush=True)
            measure()
