"""The two phases of a search: what each makes small, and at which temperatures."""

from collections.abc import Mapping
from math import exp, log
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.compiled.scores import planned_times
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.evaluation import Pruning, Weights
from swarmshop.solver.local_search.cooling import Cooling, by_size
from swarmshop.solver.model.limits import UNSET


class Phase(NamedTuple):
    cooling: Cooling
    weights: Weights
    pruning: Pruning
    first_price: float = tuning.MOST_PRICE  # of a tick by which a fixed start is missed


def as_searched(shop: Shop, order: Indices, spent: float) -> Shop:
    """The shop with the price on moves that a search from this order should use by now."""
    assert shop.plant is not None
    costs = shop.plant.costs
    price = costs.rates.moved
    if not price or len(shop.job) <= tuning.SMALL:
        return shop
    delay = _usual_delay(shop)
    if spent < tuning.EARLY:
        price = min(price, max(round(tuning.MOST_EARLY_PRICE * delay), 1))
    start, _ = planned_times(shop, order)
    previous = shop.plant.tasks["previous"][order]
    stayed = np.count_nonzero(previous == start[shop.owner[order]])
    if delay and stayed < tuning.LEAST_STAYED * np.count_nonzero(previous != UNSET):
        price = 0
    costs = costs._replace(rates=costs.rates._replace(moved=price))
    return shop._replace(plant=shop.plant._replace(costs=costs))


def cost_phase(shop: Shop, spent: float) -> Phase:
    """It starts colder the more of the run's budget is `spent`."""
    assert shop.plant is not None
    delay = _usual_delay(shop) or shop.plant.costs.rates.moved  # Moves may be the only cost.
    has_fixed = (shop.plant.tasks["fixed"] >= 0).any()
    first = tuning.FIRST_IF_FIXED if has_fixed else tuning.FIRST_TEMPERATURE
    last = tuning.LAST_IF_FIXED if has_fixed else tuning.LAST_TEMPERATURE
    fall = tuning.FALL_IF_FIXED if has_fixed else tuning.FALL
    over_the_run = Cooling(tuned(shop, first), tuned(shop, last))
    initial = delay * over_the_run.geometric(spent)
    price = shop.plant.costs.rates.moved
    weights = Weights(makespan=0.0, displaced=0.0, mean_duration=_mean_duration(shop))
    if price:
        heat = 1 + tuned(shop, tuning.HEAT_FOR_PRICE) * price / delay
        initial *= min(heat, tuning.MOST_HEAT)
        # Any weight on what is displaced turns on the moves that restore the earlier plan.
        weights = weights._replace(displaced=tuning.TIE_ENERGY, slip=price * tuning.SLIP_PRICE)
    return Phase(
        Cooling(initial, initial * tuned(shop, fall)),
        weights,
        Pruning(unpruned_share=_unpruned_share(shop), leeway=tuning.LEEWAY * (delay + price)),
        first_price=tuning.FIRST_PRICE,
    )


def tie_phase(shop: Shop) -> Phase:
    """So cold that the cost cannot rise. It anneals what is displaced, and then the makespan."""
    assert shop.plant is not None
    duration = _mean_duration(shop)
    weights = Weights(makespan=tuning.TIE_ENERGY / duration, displaced=0.0, mean_duration=duration)
    if shop.plant.costs.moved_base > 1:
        makespan = weights.makespan * tuning.TIE_MAKESPAN_SHARE
        weights = weights._replace(makespan=makespan, displaced=tuning.TIE_ENERGY)
    leeway = tuning.LEEWAY * marginal_cost(shop) * duration
    return Phase(tuning.TIE_TEMPERATURE, weights, Pruning(unpruned_share=0.0, leeway=leeway))


def last_phase(shop: Shop, changeovers: bool) -> Phase:
    """For a shop in which a tick of changeover costs 1, or else a tick of a job's end."""
    duration = _mean_duration(shop)
    cooling = tuning.LAST_FOR_CHANGEOVERS if changeovers else tuning.LAST_FOR_ENDS
    scale = _mean_changeover(shop) if changeovers else duration
    # Any weight on the makespan turns off the softened count of late jobs.
    weights = Weights(makespan=tuning.TIE_ENERGY, displaced=0.0, mean_duration=duration)
    delay = _usual_delay(shop)
    pruning = Pruning(unpruned_share=0.0, leeway=tuning.LEEWAY * delay)
    return Phase(Cooling(cooling.initial * scale, cooling.final * scale), weights, pruning)


def tuned(shop: Shop, values: Mapping[int, float]) -> float:
    """The value for a shop of this size, on a logarithmic scale."""
    return exp(by_size(shop, {size: log(value) for size, value in values.items()}))


def marginal_cost(shop: Shop) -> float:
    """What a tick of delay costs the usual job."""
    assert shop.plant is not None
    rates = shop.plant.costs.rates
    weight = float(shop.plant.costs.jobs["weight"].mean())
    by_late_jobs = rates.late_jobs * tuning.LATE_JOB_CHANCE / _mean_duration(shop)
    by_sums = weight * (rates.tardiness + rates.flow_time + by_late_jobs)
    by_maxima = (rates.makespan + rates.max_tardiness * weight) * tuning.MAXIMUM_CHANCE
    return float(by_sums + by_maxima + shop.plant.costs.end_rate)


def _usual_delay(shop: Shop) -> float:
    return marginal_cost(shop) * _mean_duration(shop) + _changeover_cost(shop)


def _changeover_cost(shop: Shop) -> float:
    assert shop.plant is not None
    return shop.plant.costs.rates.changeover * _mean_changeover(shop) * tuning.CHANGEOVER_SHARE


def _mean_changeover(shop: Shop) -> float:
    assert shop.plant is not None
    times = shop.plant.changeovers[shop.plant.changeovers > 0]
    return float(times.mean()) if len(times) else 0.0


def _unpruned_share(shop: Shop) -> float:
    """The bound that prunes is false for a count of late jobs, and an estimate across breaks."""
    assert shop.plant is not None
    if shop.plant.costs.rates.late_jobs:
        return 1.0
    if len(shop.plant.calendars.tables):
        return tuning.UNPRUNED_SHARE * min(tuning.SMALL / len(shop.job), 1)
    return 0.0


def _mean_duration(shop: Shop) -> float:
    return max(float(shop.duration.mean()), 1.0)
