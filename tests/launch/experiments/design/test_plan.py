"""From an experiment file and the command line to a plan."""

import re
import sys
from pathlib import Path

import pytest
from openpyxl import Workbook

from swarmshop import conf
from swarmshop.cli import main
from swarmshop.distributed.fanout.cores import Need
from swarmshop.experiments.design.plan import make_plan
from swarmshop.experiments.design.specification import read_design
from swarmshop.experiments.design.variants import variants_of
from swarmshop.solver.errors import InputError, InputWarning

SHIPPED = Path(conf.__file__).with_name("experiments")
HEADINGS = "instance,size,lower_bound,upper_bound\n"


def shop(duration):
    return f"2 2\n0 {duration} 1 2\n1 4 0 1\n"


def particles(plan):
    return {name: variant.settings.swarm.particles for name, variant in plan.variants.items()}


def test_the_variants_of_an_instance_and_seed_are_neighbours(plan):
    runs = list(plan(instances=["ft06", "la01"], variants={"a": None, "b": None}, seed=7))
    assert runs == [(v, i, s) for s in (7, 8) for i in ("ft06", "la01") for v in "ab"]


def test_a_variant_may_have_fewer_instances_and_its_own_number_of_runs(plan):
    few = {"instances": ["LA3", "la01"], "runs": 1}
    keys = {"instances": ["la01-la03"], "seed": 7, "variants": {"a": {}, "few": few}}
    made = plan(**keys)
    assert [run for run in made if run.variant == "few"] == [("few", "la01", 7), ("few", "la03", 7)]
    assert len(made) == len(set(made)) == 3 * 2 + 2
    narrowed = plan("instances=la01", "runs=1", "variants.few.runs=2", **keys)
    assert list(narrowed) == [("a", "la01", 7), ("few", "la01", 7), ("few", "la01", 8)]


def test_the_points_of_a_grid_keep_to_their_variants_instances_even_among_namesakes(plan, write):
    write("lab/x/shop.txt", shop(1))
    write("lab/y/shop.txt", shop(2))
    variant = {"instances": "y/shop.txt", "runs": 1, "grid": {"swarm.particles": [4, 8]}}
    made = plan(instances="*/shop.txt", variants={"a": variant})
    assert list(made) == [(f"a swarm.particles={size}", "y/shop", 1) for size in (4, 8)]


def test_names_ranges_and_patterns_of_bundled_instances(plan):
    made = plan(instances=["MT10", "la38-la40", "la9-10", "yn*", "ft10", "la39"])
    assert " ".join(made.instances) == "ft10 la38 la39 la40 la09 la10 yn1 yn2 yn3 yn4"


def test_paths_start_from_the_file_and_else_from_the_working_folder(plan, write):
    write("lab/both.txt", shop(11))
    write("both.txt", shop(12))
    write("here.txt", shop(13))

    def firsts(made):
        return [int(instance.duration[0]) for instance in made.instances.values()]

    assert firsts(plan(instances=["both.txt", "here.txt"])) == [11, 13]
    assert firsts(plan("instances=[both.txt]")) == [12]


def test_a_glob_takes_shops_in_natural_order_and_leaves_the_experiments_own_files(plan, write):
    write("lab/s10.txt", shop(1))
    write("lab/s9.txt", shop(2))
    write("lab/bounds.csv", HEADINGS + "s9,,,\ns10,,6,\n")
    with pytest.warns(InputWarning, match="s9"):
        assert list(plan(instances="*", bounds="bounds.csv").instances) == ["s9", "s10"]


def test_one_shop_of_a_collection(plan, write):
    write("lab/all.txt", f"instance one\n{shop(5)}\ninstance two\n{shop(6)}")
    assert plan(instances=["all.txt:two"]).instances["two"].duration[0] == 6


def test_shops_of_one_name_are_told_apart(plan, write):
    for duration, folder in enumerate(["x", "y", "deep/y"], 1):
        write(f"lab/{folder}/shop.txt", shop(duration))
    names = list(plan(instances=["x/*", "y/*", "deep/**"]).instances)
    assert names[:2] == ["x/shop", "y/shop"]
    assert len(names) == 3


def test_layers_go_settings_then_variant_then_command_line(plan):
    keys = {
        "settings": {"preset": "paper", "swarm": {"particles": 5}},
        "variants": {"a": {}, "b": {"swarm.particles": 6}},
    }
    assert particles(plan(**keys)) == {"a": 5, "b": 6}
    assert particles(plan("swarm.particles=7", **keys)) == {"a": 7, "b": 7}
    assert particles(plan("settings.swarm.particles=7", **keys)) == {"a": 7, "b": 6}
    assert particles(plan("variants.b.swarm.particles=7", **keys)) == {"a": 5, "b": 7}


def test_a_local_search_that_cannot_search_one_of_the_shops_is_refused(plan):
    variants = {"a": {"preset": "memetic", "local_search": "tabu"}}
    with pytest.raises(InputError, match=r"variant 'a' on 'plant-30-1'.*local_search names 'tabu'"):
        plan(instances=["ft06", "plant-30-1"], variants=variants)


def test_a_baseline_ignores_the_local_search_of_all_variants(plan):
    variants = {"a": {}, "rule": {"preset": "dispatch"}}
    made = plan(settings={"preset": "memetic", "local_search": "tabu"}, variants=variants)
    assert [each.settings.local_search for each in made.variants.values()] == [["tabu"], "auto"]


def test_grids_multiply_and_name_their_points(plan):
    made = plan(
        grid={"swarm": {"particles": [4, 8]}},
        variants={"a": {"grid": {"decoder.kind": ["active"]}}, "b": {"swarm.particles": 6}},
    )
    assert particles(made) == {
        "a swarm.particles=4 decoder.kind=active": 4,
        "a swarm.particles=8 decoder.kind=active": 8,
        "b": 6,
    }


def test_a_points_name_stays_true_when_the_command_line_fixes_its_key(plan):
    made = plan("swarm.particles=5", grid={"swarm.particles": [4, 8]})
    assert particles(made) == {"a swarm.particles=5": 5}


def test_only_chooses_by_name_family_or_pattern(plan):
    keys = {"variants": {"a": {"grid": {"swarm.particles": [4, 8]}}, "b": {}, "c": {}}}
    assert len(plan("only=[c,a]", **keys).variants) == 3
    assert list(plan("only=b", **keys).variants) == ["b"]
    assert list(plan("only=a*8", **keys).variants) == ["a swarm.particles=8"]


@pytest.mark.parametrize(
    ("keys", "placement", "need"),
    [
        ({}, "local", Need(1, 1)),
        ({"placement": "auto", "workers": 3}, "local", Need(3, 1)),
        ({"preset": "cpsat", "workers": 2, "stop.time_limit": 1}, "local", Need(2, 1)),
        ({"placement": "swarms"}, "swarms", Need(None, None, True)),
        ({"placement": "islands", "cluster": {"nodes": 2}}, "islands", Need(None, 2, True)),
        ({"placement": "swarms", "cluster.nodes": 1, "workers": 4}, "swarms", Need(4, 1, True)),
    ],
)
def test_the_cores_that_a_variant_needs(plan, keys, placement, need):
    made = plan("cluster.nodes=3", settings={}, variants={"a": keys})
    assert (made.variants["a"].settings.placement, made.variants["a"].need) == (placement, need)
    assert made.variants["a"].settings.workers == need.cores
    assert made.cluster.nodes == 3


def test_bounds_are_in_the_shops_own_units(plan, write):
    write("lab/mine.csv", "job,machine,duration\nA,M,1.5\nA,N,2\nB,N,1\n")
    write("lab/bounds.csv", "Instance;Lower bound;Upper bound\nmine;3,45;4,5\nother;1;\n")
    made = plan(instances=["mine.csv", "ft06"], bounds="bounds.csv")
    assert [instance.known for instance in made.instances.values()] == [(35, 45), (55, 55)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("Fräse", "instance,lb,ub\nFra\u0308se,,9\n".encode()),
        ("访惠际裹", "instance,lb,ub\n访惠际裹,,9\n".encode("gbk")),
        ("mine", b"instance,lb,ub\nMINE,n/a,9\nother,-,NaN\n"),
        ("mine", [["Instance", "Best known"], ["mine", 9]]),
    ],
)
def test_bounds_as_other_programs_save_them(plan, write, name, content):
    write(f"lab/{name}.txt", shop(3))
    if isinstance(content, bytes):
        Path("lab/bounds").write_bytes(content)
    else:
        book = Workbook()
        for row in content:
            book.active.append(row)
        book.save("lab/bounds")
    assert plan(instances=f"{name}.txt", bounds="bounds").instances[name].known == (None, 9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADINGS + "mine,2x2,9,8\n", "line 2: the lower bound of mine is above its upper bound"),
        (HEADINGS + "mine,2x2,,5\n", "no schedule shorter than 6, but its upper bound is 5"),
        (HEADINGS + "mine,2x2,11,\n", "makespan 10, below its lower bound 11"),
        (HEADINGS + "mine,2x2,6,many\n", "line 2: the upper bound 'many' is not a number"),
        (HEADINGS + "mine,2x2,6,7\nmine,2x2,6,8\n", "line 3: 'mine' has other bounds in line 2"),
        ("instance,makespan\nmine,6\n", "needs the headings"),
    ],
)
def test_false_bounds_are_refused(plan, write, text, message):
    write("lab/mine.txt", shop(3))
    write("lab/bounds.csv", text)
    with pytest.raises(InputError, match=f"bounds.csv.*{message}"):
        plan(instances=["mine.txt"], bounds="bounds.csv")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"instance": ["ft06"]}, "Did you mean 'instances'?"),
        ({"instances": []}, "`instances` is missing or empty"),
        ({"instances": [["ft06"]]}, "must be a name or a list of names"),
        ({"instances": ["ft06", "la99"]}, "'la99' is neither a file nor a bundled benchmark"),
        ({"instances": ["la05-la01"]}, "neither a file nor a range"),
        ({"instances": ["ft06-la01"]}, "neither a file nor a range"),
        ({"instances": ["shops/*.txt"]}, "matches 'shops/*.txt'"),
        ({"reading": {"units": "hours"}}, "`reading`: Unknown key 'units'. Did you mean 'unit'?"),
        ({"reading": {"day_first": "often"}}, "must be true or false"),
        ({"runs": 0}, "`runs` must be a whole number"),
        ({"runs": True}, "`runs` must be a whole number"),
        ({"seed": -1}, "`seed` must be a whole number"),
        ({"variants": ["a"]}, "`variants` must hold keys"),
        ({"variants": {"a": "paper"}}, "`variants.a` must hold keys"),
        ({"variants": {"\x1b[2J": {}}}, "a name that can be printed"),
        ({"variants": {"a": {}, "b": {"swarm.particle": 3}}}, "variant 'b': Unknown setting"),
        ({"variants": {"a": {"seed": 3}}}, "a variant has no seed"),
        ({"variants": {"a": {"cluster.address": "auto"}}}, "the same for all variants"),
        ({"variants": {"a": {"cluster.nodes": 2}}}, "can use several nodes"),
        ({"variants": {"a": {"grid": [1]}}}, "`grid` must hold keys"),
        ({"grid": {"swarm.particles": 4}}, "must be a list of values"),
        ({"grid": {"swarm.particles": [4, 4]}}, "two variants would be called"),
        ({"reference": "b"}, "`reference`: Unknown variant 'b'"),
        ({"bounds": "absent.csv"}, "`bounds`: there is no file 'absent.csv' in /"),
        ({"instances": ["shops/la01.txt"]}, "matches 'shops/la01.txt'. Correct the path"),
        ({"variants": {"a": {"instances": ["la01"]}}}, "`instances` lack its 'la01'"),
        ({"variants": {"a": {"instances": []}}}, "none of the experiment's instances"),
        ({"variants": {"a": {"runs": 0}}}, "`variants.a.runs` must be a whole number"),
        ({"variants": {"a": {"run": 1}}}, "Write `instances` or `runs`"),
        ({"grid": {"runs": [1, 2]}}, "`runs` belongs to the experiment"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(study, capsys, keys, message):
    assert main(["experiment", study(**keys), "--out", "out"]) == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("only=[b]", "`only`: Unknown variant 'b'"),
        ("run=3", "Did you mean 'runs'?"),
        ("--workers 0", "at least 1"),
        ("--workers 1 workers=2", "Variant 'a' needs 2 cores on one node"),
        ("placement=swarms variants.a.cluster.nodes=2", "Variant 'a' needs 2 nodes"),
        ("cluster.nodes=2", "needs a cluster"),
    ],
)
def test_bad_command_lines_are_refused(study, capsys, words, message):
    assert main(["experiment", study(), "--out", "out", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert not Path("out/experiment.json").exists()


def test_ortools_is_needed_only_by_a_chosen_cpsat_variant(plan, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    keys = {"settings": {}, "variants": {"a": {}, "b": {"preset": "cpsat"}}}
    assert list(plan("only=a", **keys).variants) == ["a"]
    with pytest.raises(InputError, match=r"variant 'b'.*OR-Tools"):
        plan(**keys)


def test_a_dry_run_adds_up_core_hours_and_writes_nothing(study, capsys):
    variants = {"one": {}, "two": {"workers": 2}, "all": {"placement": "swarms"}}
    file = study(runs=10, settings={"stop.time_limit": 360}, variants=variants)
    assert main(["experiment", file, "--out", "out", "--dry-run", "--workers", "8"]) == 0
    shown = capsys.readouterr().out
    assert "30 runs" in shown
    assert "Worst case: 11 core-hours" in shown  # 10 × 0.1 h × (1 + 2 + 8)
    assert not Path("out").exists()


def test_a_dry_run_does_not_guess_the_cost_of_runs_without_a_time_limit(study, capsys):
    variants = {"a": {"stop.iterations": 5}, "b": {"stop.time_limit": 900}}
    assert main(["experiment", study(settings={}, variants=variants), "--dry-run"]) == 0
    assert re.search("unknown, as 2 runs .* at most 0.5 core-hours", capsys.readouterr().out)


@pytest.mark.parametrize("name", sorted(file.stem for file in SHIPPED.glob("*.yaml")))
@pytest.mark.usefixtures("write")
def test_a_shipped_experiment_loads_or_names_the_file_that_the_working_folder_lacks(name):
    design = read_design(name, {})
    if any("/" in entry for entry in design.instances.entries):
        assert variants_of(design)
        with pytest.raises(InputError, match=rf"no file .*in .*{Path.cwd().name}"):
            make_plan(design, None)
    else:
        assert len(make_plan(design, None)) > 0


def test_a_shop_with_and_without_permutation_is_two_instances(plan, write):
    write("line.txt", "2 4\n0 1 1 4 2 4 3 1\n0 4 1 1 2 1 3 4\n")
    write("best.csv", f"{HEADINGS}line,,12,12\nline (permutation),,,14\n")
    variants = {"free": {}, "kept": {"permutation": True}}
    keys = {"instances": ["line.txt"], "bounds": "best.csv", "runs": 1, "variants": variants}
    with pytest.warns(InputWarning, match="Jobs may overtake each other in 'line'"):
        made = plan(**keys)
    assert [run[:2] for run in made] == [("free", "line"), ("kept", "line (permutation)")]
    shops = [(shop.permutation, shop.known.upper) for shop in made.instances.values()]
    assert shops == [(False, 12), (True, 14)]
    assert list(plan("only=[kept]", **keys).instances) == ["line (permutation)"]
    assert plan("permutation=true", **keys).instances["line"].permutation


def test_permutation_is_refused_for_a_job_shop(plan):
    with pytest.raises(InputError, match="needs one route for all jobs"):
        plan("permutation=true")
