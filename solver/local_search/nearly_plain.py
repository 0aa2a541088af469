"""Which plants are nearly plain shops, and the plain shop that stands in for one.

The limits were fitted on generated shops. Beyond them, annealing alone did as well or better.
"""

import numpy as np

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.calendars import Calendars
from swarmshop.solver.compiled.network import compile_network
from swarmshop.solver.compiled.orders import relaxed, times
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.routes import earliest_starts
from swarmshop.solver.model.limits import UNSET

_MOST_BREAKS = 0.06  # of a machine's time, as a root mean square over the machines
_MOST_CHANGEOVERS = 0.28  # of the longest job's work, on the busiest machine


def is_nearly_plain(shop: Shop) -> bool:
    """Is it a plant whose makespan depends far more on the sequences than on its features?"""
    plant = shop.plant
    if plant is None or (plant.tasks["fixed"] != UNSET).any():
        return False
    rates = plant.costs.rates
    if rates.makespan != sum(rates):
        return False
    if plant.tasks["unbroken"].any() and plant.calendars.tables["period"].any():
        return False  # It may wait before every break, however short that is.
    chance = 1 / np.diff(shop.alternative_start)[shop.owner]  # that an alternative is chosen
    load = np.bincount(shop.machine, shop.duration * chance)
    longest_job = max(np.bincount(shop.job[shop.owner], shop.duration * chance).max(), 1)
    first = shop.release[shop.predecessors == 0].min()
    length = max(load.max(), longest_job, shop.release.max() - first)
    breaks = np.sqrt(np.mean(_closed_shares(plant, first, first + length) ** 2))
    changeovers = _usual_changeover(plant) * np.bincount(shop.machine, chance).max() / longest_job
    return bool(breaks / _MOST_BREAKS + changeovers / _MOST_CHANGEOVERS <= 1)


def stand_in(shop: Shop, order: Indices) -> Shop:
    """A shop without the plant, in which schedules near this one take about as long.

    Each operation lasts longer by its pauses in this schedule, and by the mean changeover. It is
    released when one of its machines is free of started work.
    """
    plant = shop.plant
    assert plant is not None
    start, end = times(shop, order)
    duration = shop.duration.copy()
    duration[order] = (end - start)[shop.owner[order]]
    duration += round(_changeovers(shop, plant, order).mean())

    free = plant.tasks["prepare"][plant.first_machine + shop.machine]
    first_free = np.minimum.reduceat(free, shop.alternative_start[:-1])
    release = np.where(first_free > earliest_starts(shop), first_free, shop.release)
    operations = np.arange(len(shop.job))
    arcs = np.stack([operations.repeat(np.diff(shop.successor_start)), shop.successors], axis=1)
    waits = shop.nodes["wait_node"][operations] != UNSET
    nodes = compile_network(arcs, release, waits, job=None)
    return relaxed(shop)._replace(duration=duration, release=release, nodes=nodes)


def _changeovers(shop: Shop, plant: Plant, order: Indices) -> Ints:
    """Those between neighbours on a machine, and 0 for the first on each."""
    sequence = order[np.argsort(shop.machine[order], kind="stable")]
    previous = np.roll(sequence, 1)
    before = plant.tasks[previous]
    after = plant.tasks[sequence]
    changes = (shop.machine[previous] == shop.machine[sequence]) & (before["twin"] != after["twin"])
    return np.where(changes, plant.changeovers[before["row"] + after["kind"]], 0)


def _usual_changeover(plant: Plant) -> float:
    return float(plant.changeovers.sum() / max(np.count_nonzero(plant.changeovers), 1))


def _closed_shares(plant: Plant, begin: float, end: float) -> Floats:
    """[machines] How much of this time each does not work."""
    worked = _worked(plant.calendars, end) - _worked(plant.calendars, begin)
    shares: Floats = np.append(1 - worked / (end - begin), 0.0)  # The last stands for no calendar.
    calendar: Ints = plant.tasks["calendar"][plant.first_machine :]
    return shares[calendar]


def _worked(calendars: Calendars, time: float) -> Floats:
    """[calendars] The working time until then. Beyond the listed stretches it is an estimate."""
    tables = calendars.tables
    opens = calendars.stretches["opens"]
    listed = np.clip(float(time), opens, calendars.stretches["closes"]) - opens
    beyond = np.maximum(time - tables["regular"] - tables["period"], 0)
    in_stretches = np.diff(listed.cumsum()[tables["last"]], prepend=0)
    worked: Floats = in_stretches + beyond * (tables["work"] / np.maximum(tables["period"], 1))
    return worked
