"""Experiment folders, filled without Ray."""

from collections import Counter
from pathlib import Path

from swarmshop.experiments.extending import commit, extended
from swarmshop.experiments.folder import ExperimentFolder, Manifest, Run, pack
from swarmshop.experiments.statistics.samples import load
from swarmshop.experiments.task import do_run


def fill(plan, out=Path("out")):
    """Do the runs that the folder lacks, in this process."""
    folder = extended(out, plan)
    commit(folder, plan)
    for run in plan:
        if not folder.record(run):
            settings = plan.variants[run.variant].settings
            folder.save(run, do_run([], run, plan.instances[run.instance], settings))
    return ExperimentFolder.open(out)


class MadeUp:
    """Runs that are made up, so that every figure can be worked out by hand."""

    def __init__(self, path):
        self.path = path
        self.runs = Counter()
        self.configs = {}

    def add(self, variant, instance, *makespans, trace=(), target=None, config=None, **fields):
        """A run of 10 seconds for each makespan. A trace is (seconds, evaluations, makespan)s."""
        self.configs[variant] = config or {}
        for makespan in makespans:
            run = self._next(variant, instance)
            keys = ("seconds", "evaluations", "makespan")
            record = {
                "format": 1,
                **run._asdict(),
                "makespan": makespan,
                "lower_bound": 0,
                "best_known": 100,
                "status": "feasible",
                "versions": {"swarmshop": "1"},
                "islands": 1,
                "nodes": 1,
                "evaluations": 1000,
                "tabu_iterations": 0,
                "search_seconds": 10.0,
                "messages": 0,
                "message_bytes": 0,
                "trace": [dict(zip(keys, step, strict=True)) for step in trace],
                "diversity": [],
                "config": {"seed": run.seed, "stop": {"target": target}, **(config or {})},
                **fields,
            }
            if "objective" in fields:  # then the numbers are costs
                record |= {"format": 2, "cost": makespan, "cost_bound": 0, "makespan": 7}
                record |= {"best_known": None, "warnings": fields.get("warnings", [])}
                record["trace"] = [{**step, "cost": step["makespan"]} for step in record["trace"]]
            self.folder().save(run, pack(record))

    def fail(self, variant, instance, error):
        run = self._next(variant, instance)
        self.folder().save_failure(run, error)

    def folder(self, reference=None, name="study"):
        variants = {variant: self.configs.get(variant, {}) for variant, _ in self.runs}
        instances = {name: {"fingerprint": "", "bounds": [None, None]} for _, name in self.runs}
        return ExperimentFolder(self.path, Manifest(name, name, reference, variants, instances))

    def load(self, reference=None):
        return load(self.folder(reference))

    def write(self, reference=None, name="study"):
        return ExperimentFolder.create(self.path, self.folder(reference, name).manifest)

    def _next(self, variant, instance):
        self.runs[variant, instance] += 1
        return Run(variant, instance, self.runs[variant, instance])
