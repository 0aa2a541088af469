"""Experiment folders whose runs are made up, so that every figure can be worked out by hand."""

from collections import Counter

from swarmshop.experiments.folder import ExperimentFolder, Manifest, Run, pack
from swarmshop.experiments.statistics.samples import load


class MadeUp:
    def __init__(self, path):
        self.path = path
        self.runs = Counter()

    def add(self, variant, instance, *makespans, trace=(), target=None, config=None, **fields):
        """A run of 10 seconds for each makespan. A trace is (seconds, evaluations, makespan)s."""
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
        variants = {variant: {} for variant, _ in self.runs}
        instances = {name: {"fingerprint": "", "bounds": [None, None]} for _, name in self.runs}
        return ExperimentFolder(self.path, Manifest(name, name, reference, variants, instances))

    def load(self, reference=None):
        return load(self.folder(reference))

    def write(self, reference=None, name="study"):
        return ExperimentFolder.create(self.path, self.folder(reference, name).manifest)

    def _next(self, variant, instance):
        self.runs[variant, instance] += 1
        return Run(variant, instance, self.runs[variant, instance])
