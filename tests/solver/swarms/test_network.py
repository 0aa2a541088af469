"""Letters, and what delay and loss do to every message."""

from functools import partial
from itertools import pairwise

import numpy as np
import pytest

import swarmshop
from swarmshop.benchmarks.generator import flexible
from swarmshop.solver.swarms.algorithm import Communication
from tests.islands import EXAMPLES, coordinator_for
from tests.shops import essence, messy

SOURCE = """
import numpy as np
from swarmshop.solver.messages import Message

class Part:
    acts_before = {acts_before}
    heard, received = [], []

    def send(self, round): {send}; return Message(to_all=np.array(round.iteration))
    def receive(self, swarms, message): self.received.append((swarms.iteration, message.to_all))
    def tell(self, swarm): return {tell}
    def hear(self, swarm, letters):
        self.heard.extend((swarm.number, swarm.iteration, letter) for letter in letters)
        {hear}
    def listeners(self, swarm, round): return {listeners}
"""
SOUND = {
    "acts_before": "None",
    "send": "pass",
    "tell": "[swarm.number, swarm.iteration]",
    "hear": "pass",
    "listeners": "[0]",
}


@pytest.fixture
def part(tmp_path):
    def write(**answers):
        (tmp_path / "mine.py").write_text(SOURCE.format(**SOUND | answers))
        return f"{tmp_path / 'mine.py'}:Part"

    return write


def overheard(part, rounds, shop="ft06", **network):
    keys = {f"communication__{key}": value for key, value in network.items()}
    coordinator = coordinator_for([part], shop, **keys)
    for _ in range(rounds):
        coordinator.run_round(0)
    return coordinator.evaluate.algorithm.modes[part].instance, coordinator.evaluate.counters


@pytest.mark.parametrize("delay", [0, 3])
def test_every_message_arrives_once_and_as_late_as_was_asked(part, delay):
    mode, counters = overheard(part(), 8, delay=delay)
    assert mode.received == [(sent + delay, sent) for sent in range(1, 8 - delay)]
    assert [(now, swarm, letter.sender) for swarm, now, letter in mode.heard] == [
        (now, swarm, sender)
        for now in range(2 + delay, 9)
        for swarm in range(6)
        for sender in range(6)
        if sender != swarm
    ]
    for _, now, letter in mode.heard:
        assert letter.values.tolist() == [letter.sender, now - 1 - delay]
        assert letter.age == 1 + delay
        assert letter.columns == slice(6 * letter.sender, 6 * letter.sender + 6)
    # In a round, 8 bytes go to 6 swarms, and each swarm's 16 go up once and down 5 times.
    assert counters.mode_bytes == {part(): 8 * (8 * 6 + 6 * 16 * 6)}


def test_the_share_that_is_lost_is_the_chance_of_loss(part):
    mode, _ = overheard(part(), 201, loss=0.3)
    assert len(mode.received) / 200 == pytest.approx(0.7, abs=0.1)
    assert len(mode.heard) / 200 / 30 == pytest.approx(0.7, abs=0.02)


@pytest.mark.parametrize("neighbours", ["ring", "routes", "own"])
def test_only_neighbours_hear_each_other(part, neighbours):
    shop = messy(3, jobs=3, machines=7, zeros=0)
    machine = np.unique(shop.machine, return_inverse=True)[1]
    count = machine.max() + 1
    steps = {
        "ring": pairwise([*range(count), 0]),
        "routes": machine[shop.arcs].tolist(),
        "own": [],
    }[neighbours]
    expected = {pair for a, b in steps for pair in [(a, b), (b, a)] if a != b}
    expected = expected or {(sender, 0) for sender in range(1, count)}
    mode, _ = overheard(part(), 3, shop, neighbours=part() if neighbours == "own" else neighbours)
    assert {(letter.sender, swarm) for swarm, _, letter in mode.heard} == expected
    assert len(expected) < count * (count - 1)


@pytest.mark.parametrize(
    ("modes", "network"),
    [
        (list(Communication().built_in())[1:], {"loss": 1}),  # `context` spends evaluations
        (["diversity"], {"delay": 1}),
    ],
)
def test_a_mode_whose_messages_never_count_is_as_none(modes, network):
    def lists(modes, **keys):
        coordinator = coordinator_for(modes, communication__relink__patience=1, **keys)
        return [coordinator.run_round(0).lists.tolist() for _ in range(10)]

    keys = {f"communication__{key}": value for key, value in network.items()}
    assert lists(modes, **keys) == lists([]) != lists(modes)


@pytest.mark.parametrize("shop", [messy(1, 4, 4), flexible(5, 4, 2, 0)], ids=["plain", "choices"])
def test_job_times_moves_each_value_toward_the_others_mean_for_its_job(shop):
    coordinator = coordinator_for(["job_times"], shop, communication__job_times__pull=0.25)
    silent = coordinator_for([], shop)
    coordinator.run_round(0)
    told = coordinator.swarms.position.copy()
    coordinator.run_round(0)
    silent.run_round(0)
    silent.run_round(0)
    view = coordinator.view
    least = 0.5 if view.has_choices else -np.inf
    for (row, column), value in np.ndenumerate(silent.swarms.position):
        others = told[row, (view.job == view.job[column]) & (view.machine != view.machine[column])]
        others = others[others >= least]
        way = others.mean() - value if len(others) and value >= least else 0
        assert coordinator.swarms.position[row, column] == pytest.approx(value + way / 4, abs=1e-6)


def test_a_plug_in_can_take_the_place_of_write_back():
    def rounds(first, **keys):
        coordinator = coordinator_for([first, "diversity"], swarm__move="blend", **keys)
        return [coordinator.run_round(0).makespans.tolist() for _ in range(3)]

    assert rounds(f"{EXAMPLES}:WriteLatest") == rounds(
        "write_back", communication__write_back__lateness=1
    )


def test_a_run_resumes_with_its_messages_and_migrants_in_flight(tmp_path, monkeypatch):
    monkeypatch.setattr("swarmshop.reports.folder.build", lambda record, out: None)
    config = {
        "communication.modes": ["write_back", "relink", "job_times", f"{EXAMPLES}:Favourite"],
        "communication": {"delay": 3, "loss": 0.2, "neighbours": "routes", "relink.patience": 2},
        "islands": {"count": 3, "interval": 2, "delay": 3, "loss": 0.3},
    }
    solve = partial(swarmshop.solve, "la21", preset="paper", config=config)
    solve(iterations=8, out=tmp_path)
    resumed = solve(iterations=20, out=tmp_path, resume=True)
    record = solve(iterations=20, workers=1).to_dict()
    assert essence(resumed) == essence(record)
    assert {"bytes.write_back", "bytes.job_times", "bytes.Favourite"} <= record["records"].keys()


def test_migrants_arrive_late_or_not_at_all():
    def arrivals(**network):
        config = {"islands": {"count": 4, "interval": 2, **network}, "swarm.particles": 3}
        record = swarmshop.solve("la21", preset="paper", iterations=40, config=config).to_dict()
        return [row["iteration"] for row in record["migrations"]]

    assert arrivals(delay=5) == [sent + 5 for sent in range(2, 35, 2) for _ in range(4)]
    assert len(arrivals(loss=0.5)) / len(arrivals()) == pytest.approx(0.5, abs=0.15)
    assert arrivals(loss=1) == []


@pytest.mark.parametrize(
    ("method", "answer", "complaint"),
    [
        ("tell", "'hello'", "must return an array of numbers"),
        ("hear", "swarm.position = 0", r"swarm.position has shape \(\), not \(20, 6\)"),
        ("hear", "letters[0].values[0] = 1", "read-only"),
        ("listeners", "[6]", "names swarm 6, but there are 6"),
        ("send", "round.rewrite([1, 2])", r"needs \(20, 36\)"),
        ("send", "round.remember([0])", "one row for each particle"),
        ("send", "round.forget([20])", "out of bounds"),
        ("acts_before", "'diversty'", "Did you mean 'diversity'"),
    ],
)
def test_a_wrong_answer_is_blamed_on_the_plug_in(part, method, answer, complaint):
    name = part(**{method: answer})
    config = {"communication": {"modes": [name], "neighbours": name}}
    with pytest.raises(
        (swarmshop.RunError, swarmshop.InputError), match=f"mine.py:Part.*{complaint}"
    ):
        swarmshop.solve("ft06", preset="paper", iterations=3, config=config)
