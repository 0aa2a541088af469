from swarmshop.experiments.report.caveats import caveats
from swarmshop.experiments.statistics.samples import load
from tests.studies import fill


def test_the_report_names_the_variants_whose_islands_never_met(plan):
    two = {"islands.count": 2}
    variants = {
        "alone": {},
        "apart": two | {"islands.topology": "none", "swarm.particles": 5},
        "early": two,
        "met": two | {"islands.interval": 1},
    }
    folder = fill(plan(variants=variants, instances=["la21"], runs=1))
    (said,) = caveats(folder, load(folder))
    assert said.startswith("No migrant arrived in any run of: early. ")
