import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from itertools import combinations
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from nx_lazyiter._kernels.mcmc import max_coverage, solver
from nx_lazyiter._kernels.mcmc.coverage import Coverage
from nx_lazyiter._kernels.mcmc.max_coverage import best_cover
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import mask_of
from tests.graphs import randoms


@given(randoms)
def test_against_every_set(random):
    amounts = random.choice([[1], [0.25, 1, 3], [1e-7, 1e-3, 1]])
    weights = {
        mask_of(random.sample(range(8), random.randint(1, 3))): random.choice(amounts)
        for _ in range(random.randint(0, 14))
    }
    prices = random.choice([[1], [0, 1, 2, 5], [10**12, 3 * 10**12]])
    costs = {v: random.choice(prices) for v in range(7)}
    budget = random.randint(0, 5) * max(prices[0], 1)
    plans = [
        (sum(x for mask, x in weights.items() if mask & mask_of(nodes)), cost)
        for k in range(8)
        for nodes in combinations(costs, k)
        if (cost := sum(map(costs.get, nodes))) <= budget
    ]
    found, most = best_cover(weights, costs, budget, Clock()), max(plans)[0]
    assert (found.weight, found.bound) == pytest.approx((most, most), abs=1e-9)
    assert found.optimal
    cheapest = min(cost for weight, cost in plans if weight > most - 1e-9)
    assert sum(map(costs.get, found.targets)) == cheapest

    hurried = best_cover(weights, costs, budget, Clock(0))
    assert sum(map(costs.get, hurried.targets)) <= budget
    assert hurried.weight == pytest.approx(covered(weights, hurried.targets), abs=1e-9)
    assert hurried.weight - 1e-9 <= most <= hurried.bound + 1e-9
    assert hurried.optimal == (hurried.weight == hurried.bound)


def test_the_cheaper_end_of_an_edge_is_chosen():
    data = np.random.default_rng(0).normal(size=(50, 2)).cumsum(axis=1)
    belief = nxl.posterior(nx.Graph(["ab"]), data)
    plan = belief.design({"a": 3, "b": 2}, budget=3)
    assert plan.targets == {"b"}
    assert plan.cost == 2


def covered(weights, nodes):
    return sum(x for mask, x in weights.items() if mask & mask_of(nodes))


@given(randoms)
def test_costs_that_miss_the_budget_by_one_part_in_many(random):
    third = random.choice([10**2, 10**7, 10**16, 2**40, 10**400])
    costs = {
        v: random.choice([1, 1, 2, 3]) * third + random.randint(-1, 2) for v in range(7)
    }
    weights = {1 << v: random.randint(1, 9) for v in costs}
    budget = random.choice([3, 6]) * third
    most = max(
        covered(weights, nodes)
        for k in range(8)
        for nodes in combinations(costs, k)
        if sum(map(costs.get, nodes)) <= budget
    )
    found = best_cover(weights, costs, budget, Clock())
    assert (found.weight, found.optimal) == (most, True)
    assert sum(map(costs.get, found.targets)) <= budget


def hard_case(n, pairs):
    random = Random(0)
    weights = {
        mask_of(random.sample(range(n), 2)): 1 + random.random() / 9
        for _ in range(pairs)
    }
    return weights, dict.fromkeys(range(n), 1), n // 3


def test_a_search_that_is_cut_short_still_has_a_plan_and_a_bound(monkeypatch):
    weights, costs, budget = hard_case(18, 100)
    best = best_cover(weights, costs, budget, Clock())
    monkeypatch.setattr(solver, "_MOST_BRANCHES", 0)
    found = best_cover(weights, costs, budget, Clock())
    assert not found.optimal
    assert len(found.targets) == budget
    assert found.weight <= best.weight <= found.bound


@pytest.mark.parametrize("executable", [sys.executable, "", "no-such-python"])
def test_a_child_process_gives_the_same_plan_and_is_optional(executable, monkeypatch):
    wanted = best_cover(*hard_case(18, 60), Clock())
    monkeypatch.setattr(solver, "_MOST_ENTRIES", 0)
    monkeypatch.setattr(sys, "executable", executable)
    if os.path.exists(executable):
        monkeypatch.setattr(solver, "_solve", None)  # so it cannot run in this process
    assert best_cover(*hard_case(18, 60), Clock()) == wanted


@pytest.mark.slow
def test_a_time_limit_stops_a_search_that_would_take_hours():
    weights, costs, budget = hard_case(200, 4000)
    found = best_cover(weights, costs, budget, Clock(1))
    assert len(found.targets) == budget
    assert not found.optimal
    assert found.weight == pytest.approx(covered(weights, found.targets))
    assert found.weight < found.bound < sum(weights.values())


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_ends_the_search_and_its_process(monkeypatch):
    children = []

    class Interrupted(subprocess.Popen):
        def communicate(self, *arguments, **options):
            children.append(self)
            main = threading.main_thread().ident
            threading.Timer(0.5, signal.pthread_kill, [main, signal.SIGINT]).start()
            return super().communicate(*arguments, **options)

    monkeypatch.setattr(subprocess, "Popen", Interrupted)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            best_cover(*hard_case(200, 4000), Clock())
    finally:
        signal.signal(signal.SIGINT, handler)
    assert children[0].wait(timeout=60) == -signal.SIGKILL


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="only there can an orphan tell")
def test_the_child_ends_if_its_parent_is_gone():
    weights, costs, budget = hard_case(200, 4000)
    problem = max_coverage._programme(Coverage(weights, costs, budget), unit=1)
    task = pickle.dumps((problem | {"options": {"mip_rel_gap": 0}}, time.time() + 600))
    # The shell starts the solver, which inherits its output, and then goes away.
    script = 'exec 3<&0; "$0" -P "$1" $$ <&3 & sleep 2'
    command = ["sh", "-c", script, sys.executable, solver.__file__]
    ended = subprocess.run(command, input=task, capture_output=True, timeout=120)
    assert (ended.stdout, ended.stderr) == (b"", b"")
