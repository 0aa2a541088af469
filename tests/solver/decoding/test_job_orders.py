from dataclasses import replace

import numpy as np

from swarmshop import Instance
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.job_orders import job_order, order_of_jobs
from swarmshop.solver.model.progress import Progress

LINE = Instance.from_jobs([[(1, 2), (0, 2)]] * 4)


def test_a_permutation_comes_back_as_it_was():
    shop = compile_shop(LINE)
    order = order_of_jobs(shop, np.array([2, 0, 3, 1]))
    assert order.tolist() == [4, 5, 0, 1, 6, 7, 2, 3]
    assert job_order(shop, order).tolist() == [2, 0, 3, 1]


def test_jobs_that_overtake_go_by_their_mean_place():
    order = np.array([0, 2, 4, 6, 3, 5, 7, 1], np.uint32)  # job 0 is first, and then last
    assert job_order(compile_shop(LINE), order).tolist() == [1, 0, 2, 3]


def test_jobs_under_way_go_first_and_finished_ones_are_left_out():
    progress = Progress.blank(8, now=6)
    progress.started[[2, 3, 6, 4]] = [0, 2, 2, 4]
    progress.finished[[2, 3, 6, 4]] = [2, 4, 4, 6]
    shop = compile_shop(replace(LINE, progress=progress, permutation=True))
    assert shop.started_jobs.tolist() == [3, 2]
    assert job_order(shop, shop.topological).tolist() == [3, 2, 0]
