"""How the tables of experiments count in a sampled posterior, and in its limits."""

from random import Random

import networkx as nx
import numpy as np
import pytest

import nx_lazyiter as nxl
from tests.graphs import grow_chordal
from tests.simulation import Laboratory

from .calls import sampled

HEDGE = 0.05  # what `design` adds for an arrow that no experiment has cut


def failed_experiments(belief):
    return {x.experiment for x in belief.findings if x.kind == "no_effect"}


def test_the_score_after_a_failed_experiment():
    lab = Laboratory(nx.DiGraph([(0, 1)]), seed=0)
    belief, _ = sampled(lab.data, [(1, lab.measure(200))], robust=True, samples=100)
    assert failed_experiments(belief) == {0}
    forwards = belief.edge_probabilities()[0, 1]
    mistakes = 2 * forwards * (1 - forwards)
    assert belief.design().score == pytest.approx(mistakes + HEDGE)


@pytest.mark.parametrize("seed", range(6))
def test_only_the_experiments_that_worked_lower_the_score_of_a_full_plan(seed):
    random = Random(seed)
    D = next(nxl.sample_dags(grow_chordal(random, 4), seed=seed))
    lab = Laboratory(D, seed)
    hit, missed = random.sample(list(D), 2)
    experiments = [(hit, lab.measure(200, hit)), (missed, lab.measure(200))]
    belief, _ = sampled(lab.data, experiments, robust=True, samples=100)
    assert failed_experiments(belief) == {1}

    # With no limit on the budget, the plan reveals every arrow of every sampled DAG.
    chances = belief.edge_probabilities()
    wanted = 0
    for (u, v), chance in chances.items():
        doubt = chances.get((v, u), 0)
        if hit not in (u, v):
            doubt += HEDGE
        wanted += chance * doubt
    assert belief.design(budget=None).score == pytest.approx(wanted)


def test_noise_with_twelve_levels_gets_no_arrow_into_a_target():
    """The experiment has rows enough for three parents, but none for its target."""
    random = np.random.default_rng(0)
    data = random.integers(12, size=(100, 4))
    table = random.integers(12, size=(2000, 4))
    belief, _ = sampled(data, [(0, table)], model="discrete", samples=100)
    assert max(belief.edge_probabilities().values(), default=0) < 0.5


def unread_table(rows, columns):
    """Return a table that takes no memory, and that cannot start a long run."""
    return np.broadcast_to(np.nan, (rows, columns))


def test_a_huge_experiment_is_refused():
    data = unread_table(10, columns=3)
    table = unread_table(17_000_000, columns=3)
    with pytest.raises(ValueError, match=r"17,000,010 rows.*50,000,000 cells"):
        nxl.sample_posterior(data, [(0, table)])


@pytest.mark.parametrize("seed", range(6))
def test_the_limit_on_cells_holds_however_the_rows_are_split(seed):
    random = Random(seed)
    columns = random.randint(2, 50)
    rows = 50_000_000 // columns + 1
    cuts = random.sample(range(1, rows), random.randint(1, 4))
    sizes = np.diff([0, *sorted(cuts), rows])
    data, *tables = [unread_table(size, columns) for size in sizes]
    experiments = [(0, table) for table in tables]

    with pytest.raises(ValueError, match=f"{rows:,} rows.*50,000,000 cells"):
        nxl.sample_posterior(data, experiments)
    with pytest.raises(ValueError, match=f"{rows:,} rows.*50,000,000 cells"):
        nxl.sample_posterior(None, [(1, data), *experiments])
